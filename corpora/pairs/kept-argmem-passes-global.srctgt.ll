; expect: incorrect
; why: The callee reads @g, which the target no longer reaches through its argument.

@g = global i32 0
declare i32 @get(ptr) memory(argmem: read)

define i32 @src(ptr noundef %p) memory(argmem: read) {
  %e = icmp eq ptr %p, @g
  br i1 %e, label %same, label %done
same:
  %v = call i32 @get(ptr %p)
  ret i32 %v
done:
  ret i32 0
}

define i32 @tgt(ptr noundef %p) memory(argmem: read) {
  %e = icmp eq ptr %p, @g
  br i1 %e, label %same, label %done
same:
  %v = call i32 @get(ptr @g)
  ret i32 %v
done:
  ret i32 0
}
