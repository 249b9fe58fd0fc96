; expect: correct
; why: Since LLVM 23 the attribute has a size, and a store within it may go.

define void @src(ptr dead_on_return(8) %this) {
  %field = getelementptr inbounds i8, ptr %this, i64 4
  store i32 7, ptr %field
  ret void
}

define void @tgt(ptr dead_on_return(8) %this) {
  ret void
}
