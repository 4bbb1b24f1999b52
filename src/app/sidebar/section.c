#include "app/sidebar/section.h"

#include "app/remember/preferences.h"
#include "app/sidebar/setting-row.h"

struct _MiSectionView {
  GtkBox parent;
  MiDocument *document;
  MiSection section;
  GtkLabel *heading;
  GtkToggleButton *more;
  GtkListBox *list;
  GPtrArray *settings; // this section's
  GHashTable *rows;    // by MiSetting; made when first shown
};

G_DEFINE_FINAL_TYPE(MiSectionView, mi_section_view, GTK_TYPE_BOX)

// Rare settings are folded away, unless the user has set them.
static gboolean is_folded(MiSectionView *self, const MiSetting *setting) {
  return setting->advanced &&
         !mi_settings_lookup(mi_document_get_settings(self->document), setting->key);
}

static guint place_of(MiSectionView *self, GtkListBoxRow *row) {
  guint place = 0;
  while (place < self->settings->len &&
         g_hash_table_lookup(self->rows, self->settings->pdata[place]) != row)
    place++;
  return place;
}

static int compare_rows(GtkListBoxRow *a, GtkListBoxRow *b, gpointer self) {
  return (int)place_of(self, a) - (int)place_of(self, b);
}

static gboolean has_focus_within(GtkWidget *row) {
  return row && gtk_widget_get_state_flags(row) & GTK_STATE_FLAG_FOCUS_WITHIN;
}

static void update_rows(MiSectionView *self) {
  g_autoptr(GHashTable) shown = g_hash_table_new(NULL, NULL);
  guint folded = 0;
  for (guint i = 0; i < self->settings->len; i++) {
    const MiSetting *setting = self->settings->pdata[i];
    GtkWidget *row = g_hash_table_lookup(self->rows, setting);
    folded += is_folded(self, setting);
    if (is_folded(self, setting) && !gtk_toggle_button_get_active(self->more) &&
        !has_focus_within(row))
      continue;
    if (row) {
      mi_setting_row_refresh(MI_SETTING_ROW(row));
    } else {
      row = mi_setting_row_new(self->document, setting);
      g_hash_table_insert(self->rows, (gpointer)setting, row);
      gtk_list_box_append(self->list, row);
    }
    g_hash_table_add(shown, row);
  }
  GHashTableIter iter;
  g_hash_table_iter_init(&iter, self->rows);
  for (gpointer row; g_hash_table_iter_next(&iter, NULL, &row);)
    gtk_widget_set_visible(row, g_hash_table_contains(shown, row));
  gtk_button_set_label(GTK_BUTTON(self->more),
                       gtk_toggle_button_get_active(self->more) ? _("Less") : _("More"));
  gtk_accessible_update_relation(GTK_ACCESSIBLE(self->more), GTK_ACCESSIBLE_RELATION_LABELLED_BY,
                                 self->heading, NULL, -1);
  gtk_widget_set_visible(GTK_WIDGET(self->more), folded > 0);
  gtk_widget_set_visible(GTK_WIDGET(self->list), g_hash_table_size(shown) > 0);
  gtk_widget_set_visible(GTK_WIDGET(self), self->settings->len > 0);
}

void mi_section_view_show(MiSectionView *self, const GPtrArray *settings) {
  g_ptr_array_set_size(self->settings, 0);
  // The rare ones go last, so that unfolding them moves no other row.
  for (gboolean advanced = FALSE; advanced <= TRUE; advanced++)
    for (guint i = 0; i < settings->len; i++) {
      const MiSetting *setting = settings->pdata[i];
      if (setting->section == self->section && setting->advanced == advanced)
        g_ptr_array_add(self->settings, (gpointer)setting);
    }
  gtk_list_box_invalidate_sort(self->list);
  update_rows(self);
}

// A section is remembered by its widget's name, which is not translated.
static void on_unfolded(MiSectionView *self) {
  const char *name = gtk_widget_get_name(GTK_WIDGET(self));
  g_auto(GStrv) before = NULL;
  mi_preference_get(MI_PREFERENCE_UNFOLDED, "^as", &before);
  g_autoptr(GStrvBuilder) names = g_strv_builder_new();
  for (char **other = before; other && *other; other++)
    if (!g_str_equal(*other, name))
      g_strv_builder_add(names, *other);
  if (gtk_toggle_button_get_active(self->more))
    g_strv_builder_add(names, name);
  g_auto(GStrv) after = g_strv_builder_end(names);
  mi_preference_set(MI_PREFERENCE_UNFOLDED, "^as", after);
}

static void restore_unfolded(MiSectionView *self) {
  g_auto(GStrv) names = NULL;
  mi_preference_get(MI_PREFERENCE_UNFOLDED, "^as", &names);
  gtk_toggle_button_set_active(
      self->more,
      names && g_strv_contains((const char *const *)names, gtk_widget_get_name(GTK_WIDGET(self))));
  g_signal_connect_swapped(self->more, "toggled", G_CALLBACK(on_unfolded), self);
}

static void finalize(GObject *object) {
  MiSectionView *self = MI_SECTION_VIEW(object);
  g_object_unref(self->document);
  g_ptr_array_unref(self->settings);
  g_hash_table_unref(self->rows);
  G_OBJECT_CLASS(mi_section_view_parent_class)->finalize(object);
}

static void mi_section_view_class_init(MiSectionViewClass *klass) {
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
  G_OBJECT_CLASS(klass)->finalize = finalize;
  gtk_widget_class_set_template_from_resource(widget_class, "/org/michelo/Michelo/ui/section.ui");
  gtk_widget_class_bind_template_child(widget_class, MiSectionView, heading);
  gtk_widget_class_bind_template_child(widget_class, MiSectionView, more);
  gtk_widget_class_bind_template_child(widget_class, MiSectionView, list);
  gtk_widget_class_bind_template_callback(widget_class, update_rows);
}

static void mi_section_view_init(MiSectionView *self) {
  self->settings = g_ptr_array_new();
  self->rows = g_hash_table_new(NULL, NULL);
  gtk_widget_init_template(GTK_WIDGET(self));
  gtk_list_box_set_sort_func(self->list, compare_rows, self, NULL);
}

GtkWidget *mi_section_view_new(MiDocument *document, MiSection section) {
  static const char *const headings[MI_N_SECTIONS] = {
      [MI_SECTION_DATA] = N_("Data"),
      [MI_SECTION_GEOMETRY] = N_("Geometry"),
      [MI_SECTION_CORRECTIONS] = N_("Corrections"),
      [MI_SECTION_IMAGE] = N_("Image"),
      [MI_SECTION_METHOD] = N_("Method"),
      [MI_SECTION_COMPUTE] = N_("Computer"),
  };
  MiSectionView *self = g_object_new(MI_TYPE_SECTION_VIEW, "name", headings[section], NULL);
  self->document = g_object_ref(document);
  self->section = section;
  gtk_label_set_text(self->heading, _(headings[section]));
  restore_unfolded(self);
  return GTK_WIDGET(self);
}
