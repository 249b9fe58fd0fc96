; expect: correct
; why: Of a store that crosses the size of dead_on_return, only the bytes beyond it must stay.

define void @src(ptr dead_on_return(8) %this) {
  %field = getelementptr inbounds i8, ptr %this, i64 6
  store i32 -1, ptr %field, align 2
  ret void
}

define void @tgt(ptr dead_on_return(8) %this) {
  %rest = getelementptr inbounds i8, ptr %this, i64 8
  store i16 -1, ptr %rest, align 2
  ret void
}
