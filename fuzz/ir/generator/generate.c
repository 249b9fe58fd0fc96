// Writes the functions of a genome, and the module around them.
#include "fuzz/ir/generator/builder.h"

#include "support/map.h"

static const char TARGET[] =
    "target datalayout = "
    "\"e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128\"\n"
    "target triple = \"x86_64-unknown-linux-gnu\"\n";

static Signature make_signature(Builder *builder, const GenomeStatement *header, size_t genome_index) {
  static const ValueType RESULTS[] = {TYPE_I64, TYPE_POINTER, TYPE_VOID, TYPE_I64, TYPE_POINTER, TYPE_I1};
  size_t index = builder->functions.count;
  Signature signature = {
      .name = genome_index ? arena_printf(builder->arena, "@f%zu.%zu", index, genome_index)
                           : arena_printf(builder->arena, "@f%zu", index),
      .slices = {slice_choice(header->place), slice_choice(header->type % 2 ? header->type : header->place)},
      .passing = {"", ""},
      .result = RESULTS[header->operands[0] % COUNT_OF(RESULTS)]};
  if (header->variant % 8 == 1 && signature.result != TYPE_POINTER)
    signature.passing[0] = arena_printf(builder->arena, "byval([%u x i8]) align 8 ",
                                        signature.slices[0].end - signature.slices[0].start);
  return signature;
}

// Offers the parameter, and returns its text.
static const char *pointer_parameter(Builder *builder, const Signature *signature,
                                     const GenomeStatement *header, size_t index) {
  Slice slice = signature->slices[index];
  GeneratedValue *pointer =
      point_anywhere(builder, named_value(builder, TYPE_POINTER, index ? "%q" : "%p"), slice);
  // Pins are only guessed at, so an open program may pretend that the two objects are distinct.
  if (!builder->options.closed) pointer->object = pointer->group;
  pointer->dies_with = builder->options.closed || *signature->passing[index];
  offer(builder, pointer)->used = true;
  const char *promise = "";
  if (!*signature->passing[index] && !has_option(header, OPTION_A))
    promise = arena_printf(builder->arena, "align 8 dereferenceable(%u) ", slice.end - slice.start);
  bool no_alias = !builder->options.closed && header->variant % 8 == 2 + index;
  return arena_printf(builder->arena, "ptr noundef %s%s%s%s", no_alias ? "noalias " : "",
                      signature->passing[index], promise, pointer->name);
}

static void start_function(Builder *builder) {
  builder->allocas = builder->body = (Text){.arena = builder->arena};
  builder->values.count = builder->pins.count = 0;
  builder->block = "%entry";
  builder->depth = 1;
  builder->next_number = 0;
  builder->has_landing_pad = builder->has_recursed = false;
}

static const char *function_attributes(Builder *builder, const GenomeStatement *header) {
  static const char *const HINTS[] = {"",
                                      " alwaysinline",
                                      " noinline",
                                      " optsize",
                                      " minsize optsize",
                                      " mustprogress",
                                      " null_pointer_is_valid",
                                      " \"target-cpu\"=\"x86-64-v3\""};
  const char *hint = builder->options.closed || !has_option(header, OPTION_C)
                         ? ""
                         : HINTS[(header->operands[2] + header->variant) % COUNT_OF(HINTS)];
  if (!builder->has_landing_pad) return hint;
  return arena_printf(builder->arena, "%s personality ptr %s", hint, use_symbol(builder, SYMBOL_PERSONALITY));
}

static void write_function(Builder *builder, Text *module, const GenomeStatement *header, size_t start,
                           size_t end) {
  const Signature *signature = &builder->functions.items[builder->functions.count - 1];
  start_function(builder);
  builder->keeps_locals_private = header->operands[1] % 4 != 1;
  offer(builder, named_value(builder, TYPE_I64, "%x"))->used = true;
  offer(builder, named_value(builder, TYPE_I1, "%c"))->used = true;
  const char *first = pointer_parameter(builder, signature, header, 0);
  const char *second = pointer_parameter(builder, signature, header, 1);
  emit_statements(builder, start, end);
  emit_return(builder, has_option(header, OPTION_D) ? header->operands[1] : 0);
  bool internal = end < builder->genome->count && has_option(header, OPTION_TAGGED);
  const char *defined = has_option(header, OPTION_B) ? "" : "noundef ";
  text_printf(module, "define %s%s %s(%s, %s, i64 %s%%x, i1 noundef %%c)%s {\nentry:\n",
              internal ? "internal " : "", type_name(signature->result), signature->name, first, second,
              defined, function_attributes(builder, header));
  text_add(module, text_string(&builder->allocas));
  text_add(module, text_string(&builder->body));
  text_add(module, "}\n");
}

static void write_functions(Builder *builder, Text *module, const Genome *genome, size_t genome_index) {
  static const GenomeStatement PLAIN_HEADER = {.kind = STATEMENT_FUNCTION};
  builder->genome = genome;
  builder->functions.count = 0;
  size_t start = 0;
  do {
    bool has_header = start < genome->count && genome->statements[start].kind == STATEMENT_FUNCTION;
    const GenomeStatement *header = has_header ? &genome->statements[start++] : &PLAIN_HEADER;
    size_t end = start;
    while (end < genome->count && genome->statements[end].kind != STATEMENT_FUNCTION) end++;
    PUSH(builder->arena, &builder->functions, make_signature(builder, header, genome_index));
    write_function(builder, module, header, start, end);
    start = end;
  } while (start < genome->count);
}

// Calls the last function a few times, with the global objects as arguments, then prints their data.
static void write_main(Builder *builder, Text *module) {
  const Signature *callee = &builder->functions.items[builder->functions.count - 1];
  Random random = {hash_bytes(builder->genome->statements, builder->genome->count * sizeof(GenomeStatement))};
  start_function(builder);
  for (uint8_t round = 0; round < 3; round++) {
    GenomeStatement call = {.operands = {OPERAND_CONSTANT, (uint8_t)(OPERAND_CONSTANT + (round > 0))},
                            .place = (uint8_t)(OPERAND_CONSTANT + round)};
    long long number = round ? (long long)random_next(&random) : random_below(&random, 8);
    GeneratedValue *result = call_function(
        builder, callee, &call, named_value(builder, TYPE_I64, arena_printf(builder->arena, "%lld", number)));
    if (result) observe(builder, result);
  }
  for (uint8_t i = 0; i < 2; i++)
    for (uint32_t at = DATA_AT; at < OBJECT_SIZE; at += WORD)
      observe(builder, move_to(builder, pick(builder, TYPE_POINTER, OPERAND_CONSTANT + i), at));
  text_printf(module, "define i32 @main() {\nentry:\n%s  ret i32 0\n}\n", builder->body.data);
}

const char *genomes_to_module(Arena *arena, const Genome *genomes, size_t count,
                              const GeneratorOptions *options) {
  Builder builder = {.arena = arena, .options = *options};
  if (!options->llvm_version) builder.options.llvm_version = VPTRCHECK_LLVM;
  Text functions = {.arena = arena}, module = {.arena = arena};
  for (size_t i = 0; i < count; i++) write_functions(&builder, &functions, &genomes[i], i);
  if (options->closed && count) write_main(&builder, &functions);

  if (!options->closed) text_add(&module, TARGET); // a closed program is for running on any host
  symbols_print(&module, builder.symbols, options->closed);
  for (size_t i = 0; i < builder.declarations.count; i++)
    text_printf(&module, "%s\n", builder.declarations.items[i]);
  text_add(&module, text_string(&functions));
  text_add(&module, "!0 = !{}\n");
  return module.data;
}

static void favour_integers(Genome *genome, Random *random) {
  static const StatementKind KINDS[] = {STATEMENT_ARITHMETIC, STATEMENT_ARITHMETIC, STATEMENT_ARITHMETIC,
                                        STATEMENT_CONVERT, STATEMENT_COMPARE_INTEGERS};
  uint8_t usual_type = (uint8_t)random_next(random);
  for (size_t i = 0; i < genome->count; i++) {
    GenomeStatement *statement = &genome->statements[i];
    if (statement->kind >= STATEMENT_CALL || random_percent(random, 40)) continue;
    statement->kind = (uint8_t)KINDS[random_below(random, COUNT_OF(KINDS))];
    statement->variant = (uint8_t)random_next(random);
    statement->type = statement->place =
        random_percent(random, 70) ? usual_type : (uint8_t)random_next(random);
  }
}

const char *generate_module(Arena *arena, uint64_t seed, const GeneratorOptions *options) {
  Random random = {hash_mix(seed, 0)};
  Genome genome = {0};
  genome_draw(&genome, &random, options->length);
  if (options->all_integers) favour_integers(&genome, &random);
  return genomes_to_module(arena, &genome, 1, options);
}
