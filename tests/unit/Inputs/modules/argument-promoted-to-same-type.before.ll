; expect: correct
; why: Promotion keeps the type of the internal function and changes its meaning; its only caller is adapted.
declare void @opaque(ptr)

define internal ptr @f0(ptr noundef %p, ptr noundef %q) {
entry:
  %vptr2 = load ptr, ptr %p, align 8
  call void @opaque(ptr %vptr2)
  ret ptr %q
}

define void @f1(ptr noundef %q) {
entry:
  %p6 = call ptr @f0(ptr %q, ptr %q)
  ret void
}
