#include "draw/pen.h"

#include <math.h>
#include <pango/pangocairo.h>

void mi_draw_set_colour(cairo_t *cr, MiColour colour, double opacity) {
  cairo_set_source_rgba(cr, colour.red, colour.green, colour.blue, opacity);
}

MiColour mi_accent_colour(guint index) {
  static const MiColour colours[] = {
      {0.24, 0.58, 0.96}, {0.98, 0.52, 0.10}, {0.16, 0.74, 0.45},
      {0.92, 0.30, 0.42}, {0.68, 0.46, 0.92}, {0.10, 0.72, 0.78},
  };
  return colours[index % G_N_ELEMENTS(colours)];
}

void mi_draw_highlight(cairo_t *cr, MiColour colour) {
  mi_draw_set_colour(cr, MI_BLACK, 0.5);
  cairo_set_line_width(cr, 3.5);
  cairo_stroke_preserve(cr);
  mi_draw_set_colour(cr, colour, 1);
  cairo_set_line_width(cr, 1.5);
  cairo_stroke(cr);
}

// Making a layout costs more than using it, so each thread keeps its own.
static PangoLayout *reuse_layout(cairo_t *cr, gboolean bold) {
  static GPrivate layouts[] = {G_PRIVATE_INIT(g_object_unref), G_PRIVATE_INIT(g_object_unref)};
  GPrivate *kept = &layouts[bold ? 1 : 0];
  PangoLayout *layout = g_private_get(kept);
  if (layout) {
    pango_cairo_update_layout(cr, layout);
    return layout;
  }
  layout = pango_cairo_create_layout(cr);
  PangoFontDescription *font = pango_font_description_from_string("Adwaita Sans,Cantarell,Sans");
  pango_font_description_set_absolute_size(font, 12 * PANGO_SCALE);
  pango_font_description_set_weight(font, bold ? PANGO_WEIGHT_BOLD : PANGO_WEIGHT_NORMAL);
  pango_layout_set_font_description(layout, font);
  pango_font_description_free(font);
  pango_layout_set_single_paragraph_mode(layout, TRUE);
  pango_layout_set_ellipsize(layout, PANGO_ELLIPSIZE_END);
  g_private_set(kept, layout);
  return layout;
}

// Borrowed until the next call.
static PangoLayout *lay_out(cairo_t *cr, const char *text, MiTextStyle style) {
  PangoLayout *layout = reuse_layout(cr, style.bold);
  g_autofree char *valid = g_utf8_make_valid(text, -1);
  pango_layout_set_text(layout, valid, -1);
  pango_layout_set_width(layout,
                         style.max_width > 0 ? pango_units_from_double(style.max_width) : -1);
  return layout;
}

void mi_draw_text(cairo_t *cr, double x, double y, const char *text, MiTextStyle style) {
  cairo_save(cr);
  cairo_translate(cr, round(x), round(y));
  if (style.upright)
    cairo_rotate(cr, -G_PI / 2);
  PangoLayout *layout = lay_out(cr, text, style);
  int width = 0, height = 0;
  pango_layout_get_pixel_size(layout, &width, &height);
  cairo_move_to(cr, round(-style.across * width), round(-style.down * height));
  pango_cairo_show_layout(cr, layout);
  cairo_new_path(cr);
  cairo_restore(cr);
}

double mi_text_width(cairo_t *cr, const char *text) {
  PangoLayout *layout = lay_out(cr, text, (MiTextStyle){0});
  int width = 0;
  pango_layout_get_pixel_size(layout, &width, NULL);
  return width;
}

void mi_draw_tag(cairo_t *cr, double x, double y, const char *text, MiColour colour) {
  double left = 0, top = 0, right = 0, bottom = 0;
  cairo_clip_extents(cr, &left, &top, &right, &bottom);
  if (x < left - MI_TEXT_HEIGHT || x > right + MI_TEXT_HEIGHT)
    return;
  double width = mi_text_width(cr, text) + 8, height = MI_TEXT_HEIGHT + 2;
  x = round(MAX(MIN(x, right - width), left));
  y = round(y < top - height ? y : MAX(y, top + height));
  mi_draw_set_colour(cr, MI_BLACK, 0.7);
  cairo_rectangle(cr, x, y - height, width, height);
  cairo_fill(cr);
  mi_draw_set_colour(cr, colour, 1);
  mi_draw_text(cr, x + 4, y - height / 2, text, (MiTextStyle){.down = 0.5});
}

char *mi_format_number(double value, int digits) {
  char format[16], text[G_ASCII_DTOSTR_BUF_SIZE];
  gboolean in_full = fabs(value) < 1e7 && (value == round(value) || fabs(value) >= pow(10, digits));
  g_snprintf(format, sizeof format, in_full ? "%%.0f" : "%%.%dg", digits);
  return g_strdup(g_ascii_formatd(text, sizeof text, format, value == 0 ? 0 : value));
}

cairo_surface_t *mi_paper_new(int width, int height, int scale) {
  cairo_surface_t *surface =
      cairo_image_surface_create(CAIRO_FORMAT_RGB24, width * scale, height * scale);
  cairo_surface_set_device_scale(surface, scale, scale);
  g_autoptr(cairo_t) cr = cairo_create(surface);
  mi_draw_set_colour(cr, MI_WHITE, 1);
  cairo_paint(cr);
  return surface;
}

cairo_status_t mi_cairo_append(void *array, const unsigned char *bytes, unsigned int length) {
  g_byte_array_append(array, bytes, length);
  return CAIRO_STATUS_SUCCESS;
}

GBytes *mi_surface_to_png(cairo_surface_t *surface) {
  GByteArray *contents = g_byte_array_new();
  cairo_surface_write_to_png_stream(surface, mi_cairo_append, contents);
  return g_byte_array_free_to_bytes(contents);
}
