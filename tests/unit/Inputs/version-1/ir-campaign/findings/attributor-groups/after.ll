; ModuleID = 'before.ll'
source_filename = "before.ll"
target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-unknown-linux-gnu"

declare void @opaque(ptr)

; Function Attrs: nocallback nofree nosync nounwind speculatable willreturn memory(inaccessiblemem: readwrite)
declare ptr @llvm.launder.invariant.group.p0(ptr) #0

define void @f0(ptr nofree noundef %p) {
entry:
  %p9 = call ptr @llvm.launder.invariant.group.p0(ptr nofree noundef %p) #1
  call void @opaque(ptr %p9)
  ret void
}

attributes #0 = { nocallback nofree nosync nounwind speculatable willreturn memory(inaccessiblemem: readwrite) }
attributes #1 = { nofree willreturn }
