#include "fuzz/harness.h"

#include <string.h>

#define PICK(table, random) ((table)[mi_random_below(random, G_N_ELEMENTS(table))])
#define HEADER_REACH 400

typedef void Mutation(GByteArray *input, guint place, MiRandom *random);

static void splice(GByteArray *input, guint place, guint removed, const void *added, guint length) {
  g_autofree guint8 *copy = g_memdup2(added, length);
  guint tail = input->len - place - removed;
  g_byte_array_set_size(input, input->len + length);
  memmove(input->data + place + length, input->data + place + removed, tail);
  if (length > 0)
    memcpy(input->data + place, copy, length);
  g_byte_array_set_size(input, place + length + tail);
}

static gboolean is_digit_at(const GByteArray *input, guint place) {
  return place < input->len && (g_ascii_isdigit(input->data[place]) || input->data[place] == '.');
}

static void replace_written_number(GByteArray *input, guint place, MiRandom *random) {
  static const char *const numbers[] = {
      "0",    "1",    "2",     "3",     "-1",    "-7",         "0.5",        "255",
      "1023", "4096", "8191",  "16383", "65536", "2147483647", "4294967296", "18446744073709551615",
      "1e-9", "1e9",  "1e-40", "3e38",  "1e308", "nan",        "-inf",       ""};
  while (place < input->len && !is_digit_at(input, place))
    place++;
  guint end = place;
  while (is_digit_at(input, end))
    end++;
  const char *number = PICK(numbers, random);
  splice(input, place, end - place, number, strlen(number));
}

// Fields lie at multiples of their size in the first file, which starts at byte 1.
static void replace_stored_number(GByteArray *input, guint place, MiRandom *random) {
  static const guint64 numbers[] = {0,
                                    1,
                                    2,
                                    0x7f,
                                    0xff,
                                    0x7fff,
                                    0xffff,
                                    0x10000,
                                    0xffffff,
                                    G_MAXINT32,
                                    0x80000000,
                                    0x7f800000,
                                    0x7fc00000,
                                    0x7f7fffff,
                                    0xbf800000,
                                    0x7ff8000000000000,
                                    0x7fe0000000000000,
                                    G_MAXINT64,
                                    G_MAXUINT64};
  guint size = 1U << mi_random_below(random, 4);
  guint64 number = PICK(numbers, random);
  if (mi_random_below(random, 4) == 0)
    number = GUINT64_SWAP_LE_BE(number) >> 8 * (8 - size);
  else
    place -= (place - 1) % size;
  memcpy(input->data + place, &number, MIN(size, input->len - place));
}

static void flip_bit(GByteArray *input, guint place, MiRandom *random) {
  input->data[place] ^= 1U << mi_random_below(random, 8);
}

static void cut_short(GByteArray *input, guint place, MiRandom *random) {
  g_byte_array_set_size(input, place);
}

static void drop_or_repeat_line(GByteArray *input, guint place, MiRandom *random) {
  const guint8 *before = memrchr(input->data + 1, '\n', place - 1);
  const guint8 *after = memchr(input->data + place, '\n', input->len - place);
  guint start = before ? before + 1 - input->data : 1;
  guint length = (after ? after + 1 - input->data : input->len) - start;
  gboolean drop = mi_random_below(random, 2) == 0;
  splice(input, start, drop ? length : 0, input->data + start, drop ? 0 : length);
}

void harness_mutate(GByteArray *input, MiRandom *random) {
  static Mutation *const of_text[] = {replace_written_number,
                                      replace_written_number,
                                      replace_written_number,
                                      replace_written_number,
                                      drop_or_repeat_line,
                                      flip_bit,
                                      cut_short};
  static Mutation *const of_bytes[] = {replace_stored_number,
                                       replace_stored_number,
                                       replace_stored_number,
                                       replace_stored_number,
                                       flip_bit,
                                       flip_bit,
                                       flip_bit,
                                       cut_short};
  if (input->len < 2)
    return;
  guint reach = mi_random_below(random, 3) == 0 ? MIN(input->len, HEADER_REACH) : input->len;
  guint place = 1 + mi_random_below(random, reach - 1);
  gboolean is_text = TRUE;
  for (guint i = place; i < MIN(place + 8, input->len); i++)
    is_text &= g_ascii_isprint(input->data[i]) || g_ascii_isspace(input->data[i]);
  (is_text ? PICK(of_text, random) : PICK(of_bytes, random))(input, place, random);
}
