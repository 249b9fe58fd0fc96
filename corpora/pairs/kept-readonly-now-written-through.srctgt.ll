; expect: incorrect
; why: The pointers are equal, but only %q may be written through.

define void @src(ptr noundef readonly %p, ptr noundef %q) {
  %e = icmp eq ptr %p, %q
  br i1 %e, label %same, label %done
same:
  store i32 1, ptr %q
  br label %done
done:
  ret void
}

define void @tgt(ptr noundef readonly %p, ptr noundef %q) {
  %e = icmp eq ptr %p, %q
  br i1 %e, label %same, label %done
same:
  store i32 1, ptr %p
  br label %done
done:
  ret void
}
