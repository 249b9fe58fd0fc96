; expect: incorrect
; The marker is never reached, but it makes the alloca dead from the start.

define i32 @src() {
entry:
  %a = alloca i32
  store i32 1, ptr %a
  br label %head
head:
  %go = call i1 @more()
  br i1 %go, label %head, label %end
end:
  br i1 false, label %never, label %done
never:
  br label %done
done:
  %v = load i32, ptr %a
  ret i32 %v
}

define i32 @tgt() {
entry:
  %a = alloca i32
  store i32 1, ptr %a
  br label %head
head:
  %go = call i1 @more()
  br i1 %go, label %head, label %end
end:
  br i1 false, label %never, label %done
never:
  call void @llvm.lifetime.start.p0(ptr %a)
  br label %done
done:
  %v = load i32, ptr %a
  ret i32 %v
}

declare i1 @more()
declare void @llvm.lifetime.start.p0(ptr)
