; ModuleID = 'before.ll'
source_filename = "before.ll"
target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-pc-linux-gnu"

define dso_local void @_Z3runv(ptr noundef %v1, ptr noundef %g341) {
b0:
  %v2 = call ptr @llvm.launder.invariant.group.p0(ptr %v1)
  store ptr %g341, ptr %v2, align 8, !invariant.group !0
  call void @opaque(ptr %v1)
  %v4 = icmp eq ptr %v1, %v2
  %v6 = load ptr, ptr %v2, align 8, !invariant.group !0
  ret void
}

; Function Attrs: nocallback nofree nosync nounwind speculatable willreturn memory(inaccessiblemem: readwrite)
declare ptr @llvm.launder.invariant.group.p0(ptr) #0

declare void @opaque(ptr)

attributes #0 = { nocallback nofree nosync nounwind speculatable willreturn memory(inaccessiblemem: readwrite) }

!0 = !{}
