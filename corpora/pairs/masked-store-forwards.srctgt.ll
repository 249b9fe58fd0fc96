; expect: correct
; why: The load reads just the lanes that the store wrote.

declare <2 x i32> @llvm.masked.load.v2i32.p0(ptr, <2 x i1>, <2 x i32>)
declare void @llvm.masked.store.v2i32.p0(<2 x i32>, ptr, <2 x i1>)

define <2 x i32> @src(ptr %p, <2 x i1> noundef %m, <2 x i32> %v) {
  call void @llvm.masked.store.v2i32.p0(<2 x i32> %v, ptr align 4 %p, <2 x i1> %m)
  %r = call <2 x i32> @llvm.masked.load.v2i32.p0(ptr align 4 %p, <2 x i1> %m, <2 x i32> zeroinitializer)
  ret <2 x i32> %r
}

define <2 x i32> @tgt(ptr %p, <2 x i1> noundef %m, <2 x i32> %v) {
  call void @llvm.masked.store.v2i32.p0(<2 x i32> %v, ptr align 4 %p, <2 x i1> %m)
  %r = select <2 x i1> %m, <2 x i32> %v, <2 x i32> zeroinitializer
  ret <2 x i32> %r
}
