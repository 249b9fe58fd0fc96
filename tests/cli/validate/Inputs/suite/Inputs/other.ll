define void @other(i32 %x) local_unnamed_addr {
  %dead = add i32 %x, 1
  ret void
}
