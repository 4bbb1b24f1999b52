#include "app/controls.h"
#include "app/sidebar/editors.h"

G_DEFINE_FINAL_TYPE(MiSettingRow, mi_setting_row, GTK_TYPE_LIST_BOX_ROW)

static void finalize(GObject *object) {
  g_object_unref(MI_SETTING_ROW(object)->document);
  G_OBJECT_CLASS(mi_setting_row_parent_class)->finalize(object);
}

static void mi_setting_row_class_init(MiSettingRowClass *klass) {
  G_OBJECT_CLASS(klass)->finalize = finalize;
}

static void mi_setting_row_init(MiSettingRow *self) {
  gtk_list_box_row_set_activatable(GTK_LIST_BOX_ROW(self), FALSE);
  gtk_widget_set_focusable(GTK_WIDGET(self), FALSE);
  gtk_widget_add_css_class(GTK_WIDGET(self), "setting");
}

static const MiEditor *editor_for(const MiSetting *setting) {
  if (setting == &mi_setting_device)
    return &mi_device_editor;
  switch (setting->kind) {
  case MI_SETTING_SWITCH:
    return &mi_switch_editor;
  case MI_SETTING_CHOICE:
    return &mi_choice_editor;
  case MI_SETTING_FILE:
    return &mi_file_editor;
  default:
    return setting->count > 1 || setting->kind == MI_SETTING_TEXT ? &mi_fields_editor
                                                                  : &mi_field_editor;
  }
}

GtkWidget *mi_setting_row_new(MiDocument *document, const MiSetting *setting) {
  return mi_setting_row_new_in_form(document, setting, NULL);
}

GtkWidget *mi_setting_row_new_in_form(MiDocument *document, const MiSetting *setting,
                                      MiSettingForm *form) {
  MiSettingRow *self = g_object_new(MI_TYPE_SETTING_ROW, "name", setting->key, NULL);
  self->document = g_object_ref(document);
  self->form = form;
  self->setting = setting;
  self->editor = editor_for(setting);

  g_autofree char *text = setting->unit
                              ? g_strdup_printf("%s (%s)", _(setting->label), setting->unit)
                              : g_strdup(_(setting->label));
  GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "label", text, "xalign", 0.0, "wrap", TRUE,
                                  "hexpand", TRUE, NULL);
  const char *purpose = _(setting->help ? setting->help : setting->label);
  g_autofree char *help =
      g_strdup_printf(_("%s\nOn the command line: --%s"), purpose, setting->key);
  gtk_widget_set_tooltip_text(GTK_WIDGET(self), help);

  self->refreshing = TRUE;
  self->control = self->editor->build(self);
  gtk_widget_set_valign(self->control, GTK_ALIGN_CENTER);
  GtkWidget *box = self->editor->wide ? gtk_box_new(GTK_ORIENTATION_VERTICAL, 4)
                                      : gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 8);
  gtk_box_append(GTK_BOX(box), label);
  gtk_box_append(GTK_BOX(box), self->control);
  gtk_list_box_row_set_child(GTK_LIST_BOX_ROW(self), box);
  mi_setting_row_refresh(self);
  return GTK_WIDGET(self);
}

void mi_setting_row_refresh(MiSettingRow *self) {
  self->refreshing = TRUE;
  self->editor->refresh(self);
  self->refreshing = FALSE;
}

const char *mi_setting_row_chosen(MiSettingRow *row) {
  return mi_settings_lookup(row->form ? row->form->chosen : mi_document_get_settings(row->document),
                            row->setting->key);
}

const char *mi_setting_row_automatic(MiSettingRow *row) {
  if (row->form)
    return mi_settings_text(row->form->automatic, row->setting);
  const MiScan *scan = mi_document_get_scan(row->document);
  return scan ? mi_settings_text(scan->settings, row->setting) : row->setting->fallback;
}

void mi_setting_row_commit(MiSettingRow *row, const char *text) {
  if (row->refreshing)
    return;
  if (row->form) {
    mi_settings_set(row->form->chosen, row->setting->key, text);
    row->form->changed(row->form->owner);
  } else {
    mi_document_set(row->document, row->setting->key, text);
  }
}

void mi_setting_row_name_control(MiSettingRow *row, GtkWidget *control, const char *suffix) {
  g_autofree char *name = g_strjoin(" ", _(row->setting->label), suffix, NULL);
  mi_name_control(control, name);
}
