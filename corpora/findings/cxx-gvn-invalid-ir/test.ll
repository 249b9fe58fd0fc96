; RUN: opt -passes=gvn -S < %s | FileCheck %s

; Output fails the verifier

target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-pc-linux-gnu"
%struct.Holder0 = type { i64, %struct.A }
%struct.A = type { ptr, i64, i64 }
@_ZL2s0 = global %struct.Holder0 { i64 0, %struct.A { ptr getelementptr ({ [3 x ptr] }, ptr @_ZTV1A, i32 0, i32 0, i32 2), i64 1, i64 2 } }, align 8
@_ZTV1A = linkonce_odr dso_local constant { [3 x ptr] } { [3 x ptr] [ptr null, ptr @_ZTI1A, ptr @_ZN1A1fEv] }, align 8
@_ZTI1A = linkonce_odr dso_local constant { ptr, ptr } { ptr getelementptr (ptr, ptr @_ZTVN10__cxxabiv117__class_type_infoE, i64 2), ptr @_ZTS1A }, align 8
@_ZTVN10__cxxabiv117__class_type_infoE = external global [0 x ptr]
@_ZTS1A = linkonce_odr dso_local constant [3 x i8] c"1A\00", align 1

define dso_local void @_Z3runv() {
; CHECK-LABEL: define {{.*}}@_Z3runv(
;
  call fastcc void @_ZL7helper2P1A()
  %n1 = load ptr, ptr getelementptr inbounds nuw (i8, ptr @_ZL2s0, i64 8), align 8, !invariant.group !14
  %n3 = call noundef i32 %n1(ptr noundef getelementptr (i8, ptr @_ZL2s0, i64 8))
  ret void
}

define fastcc void @_ZL7helper2P1A() {
  %n4 = load ptr, ptr getelementptr inbounds nuw (i8, ptr @_ZL2s0, i64 8), align 8, !invariant.group !14
  ret void
}

declare dso_local noundef i32 @_ZN1A1fEv(ptr noundef %n0)
!14 = !{}
