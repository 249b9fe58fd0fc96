; RUN: opt -passes=gvn -S < %s | FileCheck %s

; Miscompile: different calls
; The checks expect no change. If the fixed pass still makes one, update them.

target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-pc-linux-gnu"
%struct.B = type { ptr }
@_ZTV1B = linkonce_odr dso_local constant { [3 x ptr] } { [3 x ptr] [ptr null, ptr @_ZTI1B, ptr @_ZN1B1fEv] }, align 8
@_ZTV1A = linkonce_odr dso_local constant { [3 x ptr] } { [3 x ptr] [ptr null, ptr @_ZTI1A, ptr @_ZN1A1fEv] }, align 8
@.str = private constant [5 x i8] c"%ld\0A\00", align 1
@_ZTI1B = linkonce_odr dso_local constant { ptr, ptr } { ptr getelementptr (ptr, ptr @_ZTVN10__cxxabiv117__class_type_infoE, i64 2), ptr @_ZTS1B }, align 8
@_ZTI1A = linkonce_odr dso_local constant { ptr, ptr } { ptr getelementptr (ptr, ptr @_ZTVN10__cxxabiv117__class_type_infoE, i64 2), ptr @_ZTS1A }, align 8
@_ZTVN10__cxxabiv117__class_type_infoE = external global [0 x ptr]
@_ZTS1B = linkonce_odr dso_local constant [3 x i8] c"1B\00", align 1
@_ZTS1A = linkonce_odr dso_local constant [3 x i8] c"1A\00", align 1

define dso_local void @_Z3runv(ptr noundef %v1) {
; CHECK-LABEL: define dso_local void @_Z3runv(ptr noundef %v1) {
; CHECK:       b0:
; CHECK-NEXT:    store ptr getelementptr (i8, ptr @_ZTV1B, i64 16), ptr %v1, align 8, !invariant.group !{{[0-9]+}}{{$}}
; CHECK-NEXT:    store ptr getelementptr (i8, ptr @_ZTV1A, i64 16), ptr %v1, align 8{{$}}
; CHECK-NEXT:    %v3 = call noundef ptr @llvm.launder.invariant.group.p0(ptr %v1){{$}}
; CHECK-NEXT:    %v4 = icmp eq ptr %v1, %v3{{$}}
; CHECK-NEXT:    call void @llvm.assume(i1 %v4){{$}}
; CHECK-NEXT:    %v5 = load ptr, ptr %v3, align 8, !invariant.group !{{[0-9]+}}{{$}}
; CHECK-NEXT:    %v6 = load ptr, ptr %v5, align 8{{$}}
; CHECK-NEXT:    %v7 = call noundef i32 %v6(ptr noundef %v3){{$}}
; CHECK-NEXT:    %v8 = sext i32 %v7 to i64{{$}}
; CHECK-NEXT:    %v9 = call i32 (ptr, ...) @printf(ptr noundef @.str, i64 noundef %v8){{$}}
; CHECK-NEXT:    ret void{{$}}
; CHECK-NEXT:    }{{$}}
;
b0:
  store ptr getelementptr (i8, ptr @_ZTV1B, i64 16), ptr %v1, align 8, !invariant.group !4
  store ptr getelementptr (i8, ptr @_ZTV1A, i64 16), ptr %v1, align 8
  %v3 = call noundef ptr @llvm.launder.invariant.group.p0(ptr %v1)
  %v4 = icmp eq ptr %v1, %v3
  call void @llvm.assume(i1 %v4)
  %v5 = load ptr, ptr %v3, align 8, !invariant.group !4
  %v6 = load ptr, ptr %v5, align 8
  %v7 = call noundef i32 %v6(ptr noundef %v3)
  %v8 = sext i32 %v7 to i64
  %v9 = call i32 (ptr, ...) @printf(ptr noundef @.str, i64 noundef %v8)
  ret void
}

declare ptr @llvm.launder.invariant.group.p0(ptr)
declare void @llvm.assume(i1 noundef)
declare noundef i32 @printf(ptr noundef, ...)

define linkonce_odr dso_local noundef i32 @_ZN1B1fEv(ptr noundef %v0) {
b1:
  ret i32 2
}

define linkonce_odr dso_local noundef i32 @_ZN1A1fEv(ptr noundef %v0) {
b1:
  ret i32 1
}

!4 = !{}
