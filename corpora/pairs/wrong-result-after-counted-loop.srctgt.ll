; expect: incorrect
; Every run that gets past @ext returns 1 in the source and 2 in the target.

define i32 @src() {
e:
  call void @ext()
  br label %l
l:
  %i = phi i32 [0, %e], [%j, %l]
  %j = add i32 %i, 1
  %c = icmp ult i32 %j, 5000
  br i1 %c, label %l, label %x
x:
  ret i32 1
}

define i32 @tgt() {
e:
  call void @ext()
  br label %l
l:
  %i = phi i32 [0, %e], [%j, %l]
  %j = add i32 %i, 1
  %c = icmp ult i32 %j, 5000
  br i1 %c, label %l, label %x
x:
  ret i32 2
}

declare void @ext()
