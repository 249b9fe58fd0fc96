; expect: incorrect
; why: A store that reaches past the size of dead_on_return is still seen by the caller.

define void @src(ptr dead_on_return(8) %this) {
  %field = getelementptr inbounds i8, ptr %this, i64 6
  store i32 -1, ptr %field, align 2
  ret void
}

define void @tgt(ptr dead_on_return(8) %this) {
  ret void
}
