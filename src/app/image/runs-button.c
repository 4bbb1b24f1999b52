#include "app/image/runs-button.h"

#include "app/controls.h"

struct _MiRunsButton {
  AdwBin parent_instance;
  MiDocument *document;
  MiComparison *comparison;
  GtkLabel *title;
  GtkListBox *list;
  GActionMap *actions;
};

G_DEFINE_FINAL_TYPE(MiRunsButton, mi_runs_button, ADW_TYPE_BIN)

static const char *const compare_actions[] = {
    [MI_COMPARE_BESIDE] = "beside",
    [MI_COMPARE_DIFFERENCE] = "difference",
};

static MiResult *result_at(MiRunsButton *self, GVariant *place) {
  const GPtrArray *results = mi_document_get_results(self->document);
  guint index = g_variant_get_int32(place);
  return index < results->len ? results->pdata[index] : NULL;
}

// -1 where it is not in the list.
static int place_of(MiRunsButton *self, MiResult *result) {
  guint index = 0;
  GPtrArray *results = (GPtrArray *)mi_document_get_results(self->document);
  return g_ptr_array_find(results, result, &index) ? (int)index : -1;
}

static void on_show(GSimpleAction *action, GVariant *place, gpointer user_data) {
  MiRunsButton *self = user_data;
  if (result_at(self, place))
    mi_document_show_result(self->document, result_at(self, place), -1);
}

static void on_compare(GSimpleAction *action, GVariant *place, gpointer user_data) {
  MiRunsButton *self = user_data;
  g_autoptr(GVariant) state = g_action_get_state(G_ACTION(action));
  gboolean beside =
      g_str_equal(g_action_get_name(G_ACTION(action)), compare_actions[MI_COMPARE_BESIDE]);
  mi_comparison_set(self->comparison, g_variant_equal(state, place) ? NULL : result_at(self, place),
                    beside ? MI_COMPARE_BESIDE : MI_COMPARE_DIFFERENCE);
}

static void on_remove(GSimpleAction *action, GVariant *place, gpointer user_data) {
  MiRunsButton *self = user_data;
  if (result_at(self, place))
    mi_document_remove_result(self->document, result_at(self, place));
}

static void show_states(MiRunsButton *self) {
  MiResult *shown = mi_document_get_result(self->document);
  gtk_label_set_text(self->title, shown ? shown->title : _("Runs"));
  mi_actions_set_state(self->actions, "show", g_variant_new_int32(place_of(self, shown)));
  int other = place_of(self, mi_comparison_get_other(self->comparison));
  for (guint mode = 0; mode < G_N_ELEMENTS(compare_actions); mode++)
    mi_actions_set_state(
        self->actions, compare_actions[mode],
        g_variant_new_int32(mode == mi_comparison_get_mode(self->comparison) ? other : -1));
}

static void add_control(GtkWidget *row, GtkWidget *control, const char *action, int place) {
  gtk_actionable_set_action_target(GTK_ACTIONABLE(control), "i", place);
  gtk_actionable_set_action_name(GTK_ACTIONABLE(control), action);
  gtk_box_append(GTK_BOX(row), control);
}

static GtkWidget *make_row(const MiResult *result, int place) {
  GtkWidget *box = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 2);
  GtkWidget *radio = g_object_new(GTK_TYPE_CHECK_BUTTON, "child", mi_short_label_new(result->title),
                                  "tooltip-text", _("Show this image"), NULL);
  mi_name_control(radio, result->title);
  add_control(box, radio, "runs.show", place);
  add_control(box,
              mi_icon_button_new(GTK_TYPE_TOGGLE_BUTTON, "michelo-beside-symbolic",
                                 _("Put it beside the image on show")),
              "runs.beside", place);
  add_control(box,
              mi_icon_button_new(GTK_TYPE_TOGGLE_BUTTON, "michelo-difference-symbolic",
                                 _("Subtract it from the image on show")),
              "runs.difference", place);
  add_control(box,
              mi_icon_button_new(GTK_TYPE_BUTTON, "user-trash-symbolic",
                                 _("Remove it from the list; saved files stay")),
              "runs.remove", place);
  return g_object_new(GTK_TYPE_LIST_BOX_ROW, "child", box, "activatable", FALSE, "focusable", FALSE,
                      NULL);
}

static gboolean is_listed(MiRunsButton *self, const GPtrArray *results) {
  for (guint i = 0; i < results->len; i++) {
    GtkListBoxRow *row = gtk_list_box_get_row_at_index(self->list, (int)i);
    const MiResult *result = results->pdata[i];
    if (!row || !g_str_equal(gtk_widget_get_name(GTK_WIDGET(row)), result->title))
      return FALSE;
  }
  return !gtk_list_box_get_row_at_index(self->list, (int)results->len);
}

// The results also change at each kept iteration, which must not take rows from under the pointer.
static void show_results(MiRunsButton *self) {
  const GPtrArray *results = mi_document_get_results(self->document);
  gtk_widget_set_sensitive(adw_bin_get_child(ADW_BIN(self)), results->len > 0);
  if (!is_listed(self, results)) {
    mi_list_box_clear(self->list);
    for (guint i = 0; i < results->len; i++) {
      const MiResult *result = results->pdata[i];
      GtkWidget *row = make_row(result, (int)i);
      gtk_widget_set_name(row, result->title);
      gtk_list_box_append(self->list, row);
    }
  }
  show_states(self);
}

static void mi_runs_button_finalize(GObject *object) {
  MiRunsButton *self = MI_RUNS_BUTTON(object);
  g_clear_object(&self->actions);
  g_clear_object(&self->comparison);
  g_clear_object(&self->document);
  G_OBJECT_CLASS(mi_runs_button_parent_class)->finalize(object);
}

static void mi_runs_button_class_init(MiRunsButtonClass *class) {
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
  G_OBJECT_CLASS(class)->finalize = mi_runs_button_finalize;
  gtk_widget_class_set_template_from_resource(widget,
                                              "/org/michelo/Michelo/ui/image/runs-button.ui");
  gtk_widget_class_bind_template_child(widget, MiRunsButton, title);
  gtk_widget_class_bind_template_child(widget, MiRunsButton, list);
}

static void mi_runs_button_init(MiRunsButton *self) {
  static const GActionEntry entries[] = {
      {"show", on_show, "i", "-1"},
      {"beside", on_compare, "i", "-1"},
      {"difference", on_compare, "i", "-1"},
      {"remove", on_remove, "i"},
  };
  gtk_widget_init_template(GTK_WIDGET(self));
  self->actions = mi_widget_add_actions(GTK_WIDGET(self), "runs", entries, G_N_ELEMENTS(entries));
}

GtkWidget *mi_runs_button_new(MiDocument *document, MiComparison *comparison) {
  MiRunsButton *self = g_object_new(MI_TYPE_RUNS_BUTTON, NULL);
  self->document = g_object_ref(document);
  self->comparison = g_object_ref(comparison);
  MI_FOLLOW(document, "results-changed", show_results, self);
  MI_FOLLOW(document, "volume-changed", show_results, self);
  MI_FOLLOW(comparison, "changed", show_states, self);
  show_results(self);
  return GTK_WIDGET(self);
}
