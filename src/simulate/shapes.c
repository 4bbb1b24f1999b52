#include "simulate/shapes.h"

#include "draw/pen.h"
#include "simulate/items.h"

#include <math.h>

#define N_NUMBERS 5
#define MAX_NUMBER 1e9

const MiSetting mi_setting_shapes = {
    .key = "shapes",
    .label = N_("Added shapes"),
    .help = N_("Each is a sphere, cylinder or box, with x, y, z and radius in mm and a value that "
               "adds to the phantom, as in “sphere 30,0,0,8,4; box 0,-20,0,10,1”"),
    .kind = MI_SETTING_TEXT,
    .section = MI_SECTION_DATA,
    .advanced = TRUE,
};

const MiChoice mi_shape_kinds[] = {
    [MI_SOLID_ELLIPSOID] = {"sphere", N_("Sphere")},
    [MI_SOLID_CYLINDER] = {"cylinder", N_("Cylinder")},
    [MI_SOLID_BOX] = {"box", N_("Box")},
    {NULL},
};

GArray *mi_shapes_parse(const char *text, GError **error) {
  g_autoptr(GArray) items =
      mi_items_parse(text, mi_shape_kinds, N_NUMBERS, &mi_setting_shapes, error);
  if (!items)
    return NULL;
  g_autoptr(GArray) shapes = g_array_new(FALSE, FALSE, sizeof(MiSolid));
  for (guint i = 0; i < items->len; i++) {
    const MiItem *item = &g_array_index(items, MiItem, i);
    const double *numbers = item->numbers, radius = numbers[3];
    gboolean in_range = radius >= 1 / MAX_NUMBER;
    for (int k = 0; k < N_NUMBERS; k++)
      in_range &= fabs(numbers[k]) <= MAX_NUMBER;
    if (!in_range)
      return mi_fail_null(error, MI_ERROR_SETTING,
                          _("Shape %u (--shapes) needs a radius above 0, and no number beyond %g."),
                          i + 1, MAX_NUMBER);
    MiSolid solid = {
        item->kind, numbers[4], {numbers[0], numbers[1], numbers[2]}, {radius, radius, radius}};
    g_array_append_val(shapes, solid);
  }
  return g_steal_pointer(&shapes);
}

char *mi_shapes_print(const GArray *shapes) {
  GString *text = g_string_new("");
  for (guint i = 0; i < shapes->len; i++) {
    const MiSolid *solid = &g_array_index(shapes, MiSolid, i);
    const double *centre = solid->centre;
    const double numbers[N_NUMBERS] = {centre[MI_X], centre[MI_Y], centre[MI_Z],
                                       solid->half_size[MI_X], solid->value};
    g_string_append_printf(text, i > 0 ? "; %s" : "%s", mi_shape_kinds[solid->kind].name);
    for (int k = 0; k < N_NUMBERS; k++) {
      g_autofree char *number = mi_format_number(numbers[k], 4);
      g_string_append_printf(text, k > 0 ? ",%s" : " %s", number);
    }
  }
  return g_string_free(text, FALSE);
}
