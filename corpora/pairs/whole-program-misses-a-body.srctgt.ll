; expect: incorrect unknown
; A second vtable has the type. Only the solver thinks of it, and the random search does not.

@one_table = hidden constant [2 x ptr] [ptr null, ptr @one], !type !0, !vcall_visibility !1
@two_table = hidden constant [2 x ptr] [ptr null, ptr @two], !type !0, !vcall_visibility !1

define hidden i32 @one(ptr %this) {
  ret i32 1
}

define hidden i32 @two(ptr %this) {
  ret i32 2
}

define i32 @src(ptr noundef %o) {
  %vt = load ptr, ptr %o, !invariant.group !2
  %ok = call i1 @llvm.type.test(ptr %vt, metadata !"Shape")
  call void @llvm.assume(i1 %ok)
  %f = load ptr, ptr %vt
  %r = call i32 %f(ptr %o)
  ret i32 %r
}

define i32 @tgt(ptr noundef %o) {
  %r = call i32 @one(ptr %o)
  ret i32 %r
}

!0 = !{i64 8, !"Shape"}
!1 = !{i64 1}
!2 = !{}
