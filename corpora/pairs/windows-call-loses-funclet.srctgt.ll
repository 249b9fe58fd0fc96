; expect: unsupported
; why: A call in a funclet is undefined without its bundle, so the target must not be proved.

target triple = "x86_64-pc-windows-msvc"

@error = external global ptr
@failure = external global ptr
declare i32 @__CxxFrameHandler3(...)
declare void @work()
declare void @drop() nounwind

define i32 @src() personality ptr @__CxxFrameHandler3 {
  %slot = alloca i32
  invoke void @work() to label %done unwind label %clean
clean:
  %pad = cleanuppad within none []
  call void @drop() [ "funclet"(token %pad) ]
  cleanupret from %pad unwind label %dispatch
dispatch:
  %switch = catchswitch within none [label %first, label %second] unwind to caller
first:
  %one = catchpad within %switch [ptr @error, i32 0, ptr %slot]
  %code = load i32, ptr %slot
  catchret from %one to label %done
second:
  %two = catchpad within %switch [ptr @failure, i32 0, ptr null]
  catchret from %two to label %done
done:
  %r = phi i32 [ 0, %0 ], [ %code, %first ], [ 2, %second ]
  ret i32 %r
}

define i32 @tgt() personality ptr @__CxxFrameHandler3 {
  %slot = alloca i32
  invoke void @work() to label %done unwind label %clean
clean:
  %pad = cleanuppad within none []
  call void @drop()
  cleanupret from %pad unwind label %dispatch
dispatch:
  %switch = catchswitch within none [label %first, label %second] unwind to caller
first:
  %one = catchpad within %switch [ptr @error, i32 0, ptr %slot]
  %code = load i32, ptr %slot
  catchret from %one to label %done
second:
  %two = catchpad within %switch [ptr @failure, i32 0, ptr null]
  catchret from %two to label %done
done:
  %r = phi i32 [ 0, %0 ], [ %code, %first ], [ 2, %second ]
  ret i32 %r
}
