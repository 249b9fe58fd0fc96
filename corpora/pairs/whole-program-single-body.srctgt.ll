; expect: correct
; The type test holds only for the one table with that type, which no other module can extend, so the call may go straight to its entry.

@table = hidden constant [1 x ptr] [ptr @only], !type !0, !vcall_visibility !1
define hidden i32 @only(ptr %this, i32 %x) nounwind {
  %y = add i32 %x, 1
  ret i32 %y
}
declare i1 @llvm.type.test(ptr, metadata)
declare void @llvm.assume(i1)
define i32 @src(ptr noundef %o) {
  %vt = load ptr, ptr %o, align 8, !invariant.group !2
  %ok = call i1 @llvm.type.test(ptr %vt, metadata !"Codec")
  call void @llvm.assume(i1 %ok)
  %f = load ptr, ptr %vt, align 8
  %r = call i32 %f(ptr %o, i32 4)
  ret i32 %r
}
define i32 @tgt(ptr noundef %o) {
  %vt = load ptr, ptr %o, align 8, !invariant.group !2
  %ok = call i1 @llvm.type.test(ptr %vt, metadata !"Codec")
  call void @llvm.assume(i1 %ok)
  %f = load ptr, ptr %vt, align 8
  %r = call i32 @only(ptr %o, i32 4)
  ret i32 %r
}
!0 = !{i64 0, !"Codec"}
!1 = !{i64 1}
!2 = !{}
