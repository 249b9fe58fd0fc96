; expect: incorrect
; why: The cleanup no longer runs.

declare i32 @own_personality(...)
declare void @work()
declare void @drop() nounwind

define void @src() personality ptr @own_personality {
  invoke void @work() to label %done unwind label %clean
clean:
  %e = landingpad { ptr, i32 } cleanup
  call void @drop()
  resume { ptr, i32 } %e
done:
  ret void
}

define void @tgt() personality ptr @own_personality {
  call void @work()
  ret void
}
