; expect: incorrect unknown
; why: Another module may have a vtable of the type.

@table = constant [2 x ptr] [ptr @first, ptr @second], !type !0
declare i32 @first(ptr)
declare i32 @second(ptr)
declare { ptr, i1 } @llvm.type.checked.load(ptr, i32, metadata)

define i32 @src(ptr %o) {
  %vt = load ptr, ptr %o
  %pair = call { ptr, i1 } @llvm.type.checked.load(ptr %vt, i32 8, metadata !"Codec")
  %fn = extractvalue { ptr, i1 } %pair, 0
  %r = call i32 %fn(ptr %o)
  ret i32 %r
}

define i32 @tgt(ptr %o) {
  %r = call i32 @second(ptr %o)
  ret i32 %r
}

!0 = !{i64 0, !"Codec"}
!1 = !{i64 1}
