; expect: incorrect
; why: The last lane overwrites the first.

declare void @llvm.masked.scatter.v2i32.v2p0(<2 x i32>, <2 x ptr>, <2 x i1>)

define void @src(ptr %p) {
  %one = insertelement <2 x ptr> poison, ptr %p, i32 0
  %both = insertelement <2 x ptr> %one, ptr %p, i32 1
  call void @llvm.masked.scatter.v2i32.v2p0(<2 x i32> <i32 1, i32 2>, <2 x ptr> align 4 %both, <2 x i1> splat (i1 true))
  ret void
}

define void @tgt(ptr %p) {
  store i32 1, ptr %p
  ret void
}
