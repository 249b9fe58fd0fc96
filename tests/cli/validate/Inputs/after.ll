define internal void @added() {
  ret void
}

define void @assembly() {
  ret void
}

define void @same() {
  ret void
}

define i8 @wrong(i8 %x) {
  %r = add i8 %x, 2
  ret i8 %r
}

define i8 @_Z5twicec(i8 %x) {
  %r = shl i8 %x, 1
  ret i8 %r
}
