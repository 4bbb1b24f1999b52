#include "io/facts.h"

#include <math.h>

static void clear_fact(gpointer data) {
  MiFact *fact = data;
  g_free(fact->label);
  g_free(fact->text);
}

MiFacts *mi_facts_new(void) {
  MiFacts *facts = g_new(MiFacts, 1);
  *facts = (MiFacts){g_array_new(FALSE, FALSE, sizeof(MiFact)), json_object()};
  g_array_set_clear_func(facts->lines, clear_fact);
  return facts;
}

void mi_facts_free(MiFacts *facts) {
  g_array_unref(facts->lines);
  json_decref(facts->json);
  g_free(facts);
}

void mi_facts_say(MiFacts *facts, const char *label, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  g_autofree char *text = g_strdup_vprintf(format, arguments);
  va_end(arguments);
  MiFact fact = {g_strdup(label), g_utf8_make_valid(text, -1)};
  g_array_append_val(facts->lines, fact);
}

void mi_facts_put(MiFacts *facts, const char *key, json_t *value) {
  json_object_set_new(facts->json, key, value);
}

void mi_facts_add_text(MiFacts *facts, const char *key, const char *label, const char *text) {
  mi_facts_say(facts, label, "%s", text);
  mi_facts_put(facts, key, mi_json_string(text));
}

char *mi_number_describe(double number) {
  if (number != floor(number) || fabs(number) >= 1e15)
    return g_strdup_printf("%.6g", number);
  GString *text = g_string_new("");
  g_string_printf(text, "%.0f", fabs(number));
  if (text->len > 4)
    for (gssize place = (gssize)text->len - 3; place > 0; place -= 3)
      g_string_insert(text, place, " ");
  return g_string_free(number < 0 ? g_string_prepend_c(text, '-') : text, FALSE);
}

void mi_facts_add_number(MiFacts *facts, const char *key, const char *label, double number,
                         const char *unit) {
  g_autofree char *digits = mi_number_describe(number);
  mi_facts_say(facts, label, "%s%s%s", digits, unit ? " " : "", unit ? unit : "");
  mi_facts_put(facts, key, mi_json_number(number));
}

void mi_facts_add_grid(MiFacts *facts, const MiGrid *grid) {
  g_autofree char *text = mi_grid_describe(grid);
  mi_facts_say(facts, _("Grid"), "%s", text);
  mi_facts_say(facts, _("Centre"), "(%g, %g, %g) mm", grid->centre[MI_X], grid->centre[MI_Y],
               grid->centre[MI_Z]);
  mi_facts_put(facts, "size",
               json_pack("[iii]", grid->size[MI_X], grid->size[MI_Y], grid->size[MI_Z]));
  mi_facts_put(facts, "voxel", mi_json_numbers(grid->voxel, 3));
  mi_facts_put(facts, "centre", mi_json_numbers(grid->centre, 3));
}

void mi_facts_add_statistics(MiFacts *facts, const float *values, gsize count) {
  double sum = 0;
  float least = INFINITY, greatest = -INFINITY;
  gsize not_finite = 0;
  for (gsize i = 0; i < count; i++) {
    if (!isfinite(values[i])) {
      not_finite++;
      continue;
    }
    sum += values[i];
    least = MIN(least, values[i]);
    greatest = MAX(greatest, values[i]);
  }
  mi_facts_add_number(facts, "sum", _("Sum"), sum, NULL);
  mi_facts_add_number(facts, "min", _("Minimum"), least, NULL);
  mi_facts_add_number(facts, "max", _("Maximum"), greatest, NULL);
  if (not_finite > 0)
    mi_facts_add_number(facts, "not_finite", _("NaN or infinite"), (double)not_finite, NULL);
}

void mi_facts_add_place(MiFacts *facts, const char *key, const char *label, gsize index, guint rank,
                        const gsize *shape) {
  json_t *indices = json_array();
  g_autoptr(GString) place = g_string_new("");
  for (guint axis = rank; axis-- > 0; index /= shape[axis]) {
    g_autofree char *part = g_strdup_printf("[%zu]", index % shape[axis]);
    json_array_insert_new(indices, 0, json_integer((json_int_t)(index % shape[axis])));
    g_string_prepend(place, part);
  }
  mi_facts_say(facts, label, "%s", place->str);
  mi_facts_put(facts, key, indices);
}

void mi_facts_add_values(MiFacts *facts, const float *values, guint rank, const gsize *shape) {
  gsize count = 1, first = 0;
  for (guint axis = 0; axis < rank; axis++)
    count *= shape[axis];
  mi_facts_add_statistics(facts, values, count);
  if (!json_object_get(facts->json, "not_finite"))
    return;
  while (first < count && isfinite(values[first]))
    first++;
  mi_facts_add_place(facts, "first_not_finite", _("The first of those"), first, rank, shape);
}

void mi_facts_merge(MiFacts *facts, const MiFacts *more) {
  for (guint i = 0; i < more->lines->len; i++) {
    const MiFact *fact = &g_array_index(more->lines, MiFact, i);
    mi_facts_say(facts, fact->label, "%s", fact->text);
  }
  json_object_update_new(facts->json, json_deep_copy(more->json));
}
