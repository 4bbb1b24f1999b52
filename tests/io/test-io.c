#include "io/file.h"
#include "io/npy.h"
#include "io/suites.h"
#include "io/table.h"
#include "io/text.h"
#include "support/testing.h"

#include <signal.h>
#include <string.h>
#include <sys/resource.h>

static guint count_entries(const char *folder) {
  g_autoptr(GDir) listing = g_dir_open(folder, 0, NULL);
  guint count = 0;
  while (g_dir_read_name(listing))
    count++;
  return count;
}

static void test_failed_write_keeps_the_old_file(void) {
  const char *path = mi_test_file("full/result.bin", "old", -1);
  struct rlimit before;
  getrlimit(RLIMIT_FSIZE, &before);
  signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &(struct rlimit){1000, before.rlim_max});
  g_autofree char *large = g_malloc0(100000);
  g_autoptr(GError) error = NULL;
  gboolean written = mi_file_write(path, large, 100000, &error);
  setrlimit(RLIMIT_FSIZE, &before);

  g_assert_false(written);
  mi_assert_error_mentions(&error, "result.bin", "cannot be written", NULL);
  g_autofree char *contents = mi_text_read(path, NULL);
  g_assert_cmpstr(contents, ==, "old");
  g_assert_cmpuint(count_entries(mi_test_path("full")), ==, 1);
}

static void test_paths(void) {
  const char *cases[][3] = {
      {"/a/b/c.his", "/a/b", "c.his"}, {"/a/x/c.his", "/a/b/d", "../../x/c.his"}, {"/c", "/", "c"}};
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autofree char *relative = mi_path_relative(cases[i][0], cases[i][1]);
    g_assert_cmpstr(relative, ==, cases[i][2]);
  }
  g_autofree char *tagged = mi_path_with_tag("v1.2/a.b.nii.gz", "_box");
  g_autofree char *bare = mi_path_with_tag("v1.2/a", "_box");
  g_assert_cmpstr(tagged, ==, "v1.2/a.b_box.nii.gz");
  g_assert_cmpstr(bare, ==, "v1.2/a_box");
}

static void test_encodings(void) {
  const char *names[] = {"UTF-8", "UTF-16", "UTF-16LE", "UTF-16BE", "UTF-32", "WINDOWS-1252"};
  for (gsize i = 0; i < G_N_ELEMENTS(names); i++) {
    gsize length = 0;
    g_autofree char *bytes =
        g_convert("ab µm\r\nc\rd\n", -1, names[i], "UTF-8", NULL, &length, NULL);
    g_autofree char *text = mi_text_decode((guint8 *)bytes, length);
    g_assert_cmpstr(text, ==, "ab µm\nc\nd\n");
  }
  g_autofree char *japanese = mi_text_decode((const guint8 *)"a=\x81\x8d\nb=1", 8);
  g_assert_true(g_str_has_suffix(japanese, "\nb=1"));
  g_assert_null(mi_text_decode((const guint8 *)"ab\0\1cd", 6));
}

static void test_table_spellings(void) {
  const char *spellings[] = {
      "x,y\n1.5,-2\n3,4e2\n",
      "Title, made on 3 May\n\nX;Y\n1,5;-2\n;\n3;4e2;;\n",
      "# x y\n  1.5   -2\n# remark\n3\t4e2",
      "\"x\",\"y\"\n\"1,5\",\"−2\"\n\"3\",\"400\"\n",
      "x\ty\n1,5\t-2\n3\t400\n",
      "x,y\n# made by hand\n1.5,-2\n3,400\n",
      "x,remark,y\n1.5,good,-2\n3,,400\n",
      "x,y\n-,-\n1.5,-2\n3,400\n",
      "x, y\n1.5, -2\n3, +400.\n",
  };
  for (gsize i = 0; i < G_N_ELEMENTS(spellings); i++) {
    g_autoptr(GError) error = NULL;
    g_autoptr(MiTable) table = mi_table_parse(spellings[i], "t.csv", &error);
    g_assert_no_error(error);
    g_assert_cmpstrv(table->header, ((const char *[]){"x", "y", NULL}));
    g_assert_cmpmem(table->numbers->data, table->numbers->len * sizeof(double),
                    ((double[]){1.5, -2, 3, 400}), 4 * sizeof(double));
    g_assert_cmpuint(mi_table_row(table, 1)->length, ==, 2);
  }
}

static void test_table_units(void) {
  g_autoptr(MiTable) table = mi_table_parse("Run 1\nX;T;n\ncm;[ns];\n1;2;3\n", "t.csv", NULL);
  g_assert_cmpstrv(table->header, ((const char *[]){"x [cm]", "t [ns]", "n", NULL}));
}

static void test_table_faults(void) {
  const char *cases[][2] = {
      {"1,2\n3,x\n", "line 2, field 2"},
      {"1,2,3x\n4,5,6\n", "line 1, field 3"},
      {"1,2\n\nnan,1\n", "line 3"},
      {"a,b,c,d\nn/a,2,3,4\n5,6,7,8\n", "line 2, field 1"},
      {"a,b,c\n1,two,3\n4,5,6\n", "line 2, field 2"},
      {"n/a,2,3\n4,5,6\n", "line 1, field 1"},
      {"1O.5\n2\n3\n", "if it is a title"},
      {"1.234;2\n0,5;3\n", "thousands"},
      {"1,,2\n", "field 2"},
      {"a,b\n", "no row of numbers"},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(GError) error = NULL;
    g_assert_null(mi_table_parse(cases[i][0], "t.csv", &error));
    mi_assert_error_mentions(&error, "t.csv", cases[i][1], NULL);
  }
}

static void test_csv_text_stays_text(void) {
  g_autoptr(GString) csv = g_string_new("");
  mi_csv_append_text(csv, "=1+\"2\",3");
  g_assert_cmpstr(csv->str, ==, "\"'=1+\"\"2\"\",3\"");
}

static MiArray *parse_npy(const char *dictionary, const void *values, gsize length,
                          GError **error) {
  g_autoptr(GByteArray) bytes = g_byte_array_new();
  g_byte_array_append(bytes, (const guint8 *)"\x93NUMPY\x01\x00", 8);
  g_byte_array_append(bytes, (guint8[]){strlen(dictionary), 0}, 2);
  g_byte_array_append(bytes, (const guint8 *)dictionary, strlen(dictionary));
  g_byte_array_append(bytes, values, length);
  return mi_npy_parse(bytes->data, bytes->len, "a.npy", error);
}

static void test_npy_orders(void) {
  const guint8 big_endian_columns[] = {0, 1, 0, 4, 0, 2, 0, 5, 0, 3, 0, 6};
  g_autoptr(MiArray) array = parse_npy("{'descr': '>i2', 'fortran_order': True, 'shape': (2, 3), }",
                                       big_endian_columns, 12, NULL);
  g_assert_cmpuint(array->shape[1], ==, 3);
  for (int i = 0; i < 6; i++)
    g_assert_cmpfloat(mi_array_get(array, i), ==, i + 1);

  const char *path = mi_test_path("again.npy");
  g_assert_true(mi_npy_write(path, array->element, 2, array->shape, array->values, NULL));
  g_autoptr(MiArray) again = mi_npy_read(path, NULL);
  g_assert_cmpmem(again->values, 2 * again->count, array->values, 12);
}

static void test_npy_faults(void) {
  const char *cases[][2] = {
      {"{'descr': '<f4', 'fortran_order': False, 'shape': (3,), }", "take 12 bytes, but 8"},
      {"{'descr': '<f4', 'fortran_order': False, 'shape': (99999999999, 99999999999), }",
       "cut short"},
      {"{'descr': '<c8', 'fortran_order': False, 'shape': (1,), }", "plain integers"},
      {"{'descr': '<f4', 'fortran_order': False, 'shape': (-2,), }", "shape"},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(GError) error = NULL;
    g_assert_null(parse_npy(cases[i][0], "12345678", 8, &error));
    mi_assert_error_mentions(&error, "a.npy", cases[i][1], NULL);
  }
}

static void test_content_beats_name(void) {
  const char *path = mi_test_path("array.nii");
  g_assert_true(mi_npy_write(path, MI_FLOAT32, 2, (gsize[]){1, 2}, (float[]){1, 2}, NULL));
  g_assert_true(mi_format_recognise(path, NULL, NULL) == &mi_format_npy);
  const char *cases[][2] = {
      {mi_test_file("notes.xyz", "hello", -1), "no format"},
      {mi_test_file("remark.json", "// grid\n{\"nx\": 1}", -1), "line 1"},
      {mi_test_file("other.json", "{\"a\": 1}", -1), "neither a scanner"},
      {mi_test_file("empty.nii", "", 0), "is empty"},
      {mi_test_path("absent.nii"), "No such file"},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(GError) error = NULL;
    g_assert_null(mi_format_recognise(cases[i][0], NULL, &error));
    mi_assert_error_mentions(&error, cases[i][0], cases[i][1], NULL);
  }
}

int main(int argc, char **argv) {
  mi_test_init(&argc, &argv);
  g_test_add_func("/file/failed-write", test_failed_write_keeps_the_old_file);
  g_test_add_func("/file/paths", test_paths);
  g_test_add_func("/text/encodings", test_encodings);
  g_test_add_func("/table/spellings", test_table_spellings);
  g_test_add_func("/table/units", test_table_units);
  g_test_add_func("/table/faults", test_table_faults);
  g_test_add_func("/table/csv-text", test_csv_text_stays_text);
  g_test_add_func("/npy/orders", test_npy_orders);
  g_test_add_func("/npy/faults", test_npy_faults);
  g_test_add_func("/format/content-beats-name", test_content_beats_name);
  add_resaving_tests();
  add_bad_value_tests();
  add_lying_tests();
  return g_test_run();
}
