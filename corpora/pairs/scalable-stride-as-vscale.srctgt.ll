; expect: bounded
; why: A scalable vector takes vscale times its least size.

declare i64 @llvm.vscale.i64()

define ptr @src(ptr %p) {
  %q = getelementptr <vscale x 2 x i32>, ptr %p, i64 1
  ret ptr %q
}

define ptr @tgt(ptr %p) {
  %n = call i64 @llvm.vscale.i64()
  %q = getelementptr i64, ptr %p, i64 %n
  ret ptr %q
}
