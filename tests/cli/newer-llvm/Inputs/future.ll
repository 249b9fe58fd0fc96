; llvm-version: 30
%exotic = type { <4 x b8> }

@hidden = internal global i32 0
@odd = global i32 0, future_property(7)

declare void @takes(f128x)

define void @new_instruction(i32 %x) {
  %y = frobnicate i32 %x, 1
  store i32 %y, ptr @hidden
  ret void
}

define i32 @new_flag(i32 %x) {
  %y = add saturating i32 %x, 1
  ret i32 %y
}

define void @new_attribute(ptr sealed(3) %p) {
  store i32 STEP, ptr %p
  ret void
}

define void @new_argument(ptr %p) memory(futuremem: read) {
  store i32 STEP, ptr %p
  ret void
}

define void @new_signature(f128x %x) {
  ret void
}

define void @new_type(ptr %p) {
  %v = load %exotic, ptr %p
  ret void
}

define i32 @new_variable() {
  %v = load i32, ptr @odd
  ret i32 %v
}

define i32 @reads_hidden() {
  %v = load i32, ptr @hidden
  ret i32 HIDDEN
}

define i32 @plain(i32 %x) !dbg !3 {
  %y = sub i32 STEP, STEP, !dbg !4
  ret i32 %y
}

!llvm.dbg.cu = !{!0}
!llvm.module.flags = !{!2}
!0 = distinct !DICompileUnit(language: DW_LANG_C99, file: !1, dialect: future, emissionKind: FullDebug)
!1 = !DIFile(filename: "future.c", directory: "")
!2 = !{i32 2, !"Debug Info Version", i32 3}
!3 = distinct !DISubprogram(name: "plain", scope: !1, file: !1, line: 1, spFlags: DISPFlagDefinition, unit: !0)
!4 = !DILocation(line: 2, column: 3, scope: !3, irlayers: !1)
