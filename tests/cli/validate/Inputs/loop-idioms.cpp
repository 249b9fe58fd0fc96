using Size = unsigned long;
struct Triple {
  long first, second, third;
};

void narrow_counter(int *array, int from, int to) {
  for (int i = from; i < to; i++) array[i] = 0;
}

void untested_first_round(int *array, Size count) {
  Size i = 0;
  do array[i] = -1;
  while (++i < count);
}

void downward(int *begin, int *end) {
  while (end != begin) *--end = 0;
}

void members(Triple *begin, Triple *end) {
  for (; begin != end; ++begin) begin->first = begin->second = begin->third = 0;
}

void any_byte(char *array, Size count, char byte) {
  for (Size i = 0; i < count; i++) array[i] = byte;
}

void copy(Triple *__restrict to, const Triple *from, Size count) {
  for (Size i = 0; i < count; i++) to[i] = from[i];
}

void shift_up(int *array, Size count) {
  for (Size i = count; i > 0; i--) array[i] = array[i - 1];
}
