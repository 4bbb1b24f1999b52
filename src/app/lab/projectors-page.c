#include "app/controls.h"
#include "app/lab/lab.h"
#include "app/lab/line-page.h"
#include "app/lab/voxel-page.h"

#define MI_TYPE_PROJECTORS_PAGE (mi_projectors_page_get_type())
G_DECLARE_FINAL_TYPE(MiProjectorsPage, mi_projectors_page, MI, PROJECTORS_PAGE, AdwBin)

struct _MiProjectorsPage {
  AdwBin parent_instance;
  GActionMap *actions;
  MiVoxelPage *voxels;
  GtkStack *stack;
  GtkLabel *explanation;
};

G_DEFINE_FINAL_TYPE(MiProjectorsPage, mi_projectors_page, ADW_TYPE_BIN)

static void show_half(MiProjectorsPage *self, gboolean voxels) {
  const char *name = voxels ? "voxels" : "lines";
  mi_actions_set_state(self->actions, "show", g_variant_new_string(name));
  gtk_stack_set_visible_child_name(self->stack, name);
  gtk_label_set_text(self->explanation,
                     voxels ? _("The shadow of one voxel on the detector, with each projector’s "
                                "error against dense rays.")
                            : _("How much does each voxel count for a line? Drag A or B in any "
                                "picture."));
}

static void on_show(GSimpleAction *action, GVariant *name, gpointer self) {
  show_half(self, g_str_equal(g_variant_get_string(name, NULL), "voxels"));
}

static void on_set_up(GSimpleAction *action, GVariant *name, gpointer data) {
  MiProjectorsPage *self = data;
  for (int i = 0; i < MI_VOXEL_SET_UPS; i++)
    if (g_str_equal(g_variant_get_string(name, NULL), mi_voxel_set_ups[i].choice.name)) {
      g_simple_action_set_state(action, name);
      mi_voxel_page_use(self->voxels, &mi_voxel_set_ups[i]);
      show_half(self, TRUE);
    }
}

static void mi_projectors_page_finalize(GObject *object) {
  g_object_unref(MI_PROJECTORS_PAGE(object)->actions);
  G_OBJECT_CLASS(mi_projectors_page_parent_class)->finalize(object);
}

static void mi_projectors_page_class_init(MiProjectorsPageClass *class) {
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
  G_OBJECT_CLASS(class)->finalize = mi_projectors_page_finalize;
  gtk_widget_class_set_template_from_resource(widget,
                                              "/org/michelo/Michelo/ui/lab/projectors-page.ui");
  gtk_widget_class_bind_template_child(widget, MiProjectorsPage, stack);
  gtk_widget_class_bind_template_child(widget, MiProjectorsPage, explanation);
}

static void mi_projectors_page_init(MiProjectorsPage *self) {
  static const GActionEntry entries[] = {{"show", NULL, "s", "'lines'", on_show},
                                         {"set-up", NULL, "s", "''", on_set_up}};
  self->actions =
      mi_widget_add_actions(GTK_WIDGET(self), "projectors", entries, G_N_ELEMENTS(entries));
  gtk_widget_init_template(GTK_WIDGET(self));
}

GtkWidget *mi_projectors_page_new(MiDocument *document) {
  MiProjectorsPage *self = g_object_new(MI_TYPE_PROJECTORS_PAGE, NULL);
  self->voxels = mi_voxel_page_new(document);
  gtk_stack_add_named(self->stack, mi_line_page_new(document), "lines");
  gtk_stack_add_named(self->stack, GTK_WIDGET(self->voxels), "voxels");
  g_action_group_activate_action(G_ACTION_GROUP(self->actions), "set-up",
                                 g_variant_new_string("offset"));
  show_half(self, FALSE);
  return GTK_WIDGET(self);
}
