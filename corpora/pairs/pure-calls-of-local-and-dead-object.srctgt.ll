; expect: correct
; Only a `tail` is dropped. The second call returns the same on both sides, even if %p is dead.

declare i32 @inspect(ptr) memory(read) nounwind willreturn

define i32 @src(ptr %p) {
  %local = alloca i32
  %first = call i32 @inspect(ptr %local)
  %second = tail call i32 @inspect(ptr %p)
  ret i32 %second
}

define i32 @tgt(ptr %p) {
  %local = alloca i32
  %first = call i32 @inspect(ptr %local)
  %second = call i32 @inspect(ptr %p)
  ret i32 %second
}
