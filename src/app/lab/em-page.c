#include "app/controls.h"
#include "app/lab/lab.h"
#include "app/lab/player.h"
#include "app/slider.h"
#include "study/lab/em-steps.h"

#define BEAT 500
#define COLUMNS 3
#define FAINT 0.14

#define MI_TYPE_EM_PAGE (mi_em_page_get_type())
G_DECLARE_FINAL_TYPE(MiEmPage, mi_em_page, MI, EM_PAGE, MiLabPlayer)

struct _MiEmPage {
  MiLabPlayer parent_instance;
  MiEmSteps *steps;
  guint done, done_on_show; // updates before the one that is asked for, and the one in the views
  MiEmTerm term;
  MiPlaneView *views[MI_N_EM_TERMS];

  GtkGrid *grid;
  GtkLabel *equation, *explanation, *counter;
  GtkButton *play;
  GtkWidget *slice_slider;
  GtkAdjustment *slice;
};

G_DEFINE_FINAL_TYPE(MiEmPage, mi_em_page, MI_TYPE_LAB_PLAYER)

static const struct {
  const char *title, *explanation;
} terms[MI_N_EM_TERMS] = {
    {N_("1  Estimate x"), N_("The present guess at the activity. The first guess is flat.")},
    {N_("2  Forward projection Ax + b"),
     N_("The counts that this guess would give, with any randoms and scatter b.")},
    {N_("3  Measured data y"), N_("The counts that the scanner recorded. These never change.")},
    {N_("4  Ratio y / (Ax + b)"),
     N_("Red lines counted more than the guess explains, and blue lines fewer.")},
    {N_("5  Back-projected ratio"),
     N_("Each voxel gets the mean ratio of its lines: red voxels must grow, blue ones shrink.")},
    {N_("6  New estimate x′"),
     N_("The guess times that factor. The next iteration starts from here.")},
};

// The equation in pieces, each with the terms that it is part of.
#define IN_RATIO (1 << MI_EM_RATIO | 1 << MI_EM_CORRECTION)
static const struct {
  const char *markup;
  guint terms;
} pieces[] = {
    {" <i>x</i>′ ", 1 << MI_EM_UPDATE},
    {" = "},
    {" <i>x</i> ", 1 << MI_EM_ESTIMATE},
    {" · "},
    {" <i>A</i>ᵀ[", 1 << MI_EM_CORRECTION},
    {" <i>y</i> ", 1 << MI_EM_MEASURED | IN_RATIO},
    {"/", IN_RATIO},
    {" (<i>Ax</i> + <i>b</i>) ", 1 << MI_EM_FORWARD | IN_RATIO},
    {"] / <i>A</i>ᵀ1 ", 1 << MI_EM_CORRECTION},
};

static void light_term(MiEmPage *self) {
  g_autoptr(GString) markup = g_string_new(NULL);
  for (gsize i = 0; i < G_N_ELEMENTS(pieces); i++)
    g_string_append_printf(markup,
                           pieces[i].terms & 1U << self->term
                               ? "<span background='#f6d32d' foreground='black'>%s</span>"
                               : "%s",
                           pieces[i].markup);
  gtk_label_set_markup(self->equation, markup->str);
  gtk_label_set_text(self->explanation, _(terms[self->term].explanation));
  g_autofree char *counter = g_strdup_printf(_("Iteration %u"), self->done + 1);
  gtk_label_set_text(self->counter, counter);
  for (MiEmTerm term = 0; term < MI_N_EM_TERMS; term++) {
    GtkWidget *view = GTK_WIDGET(self->views[term]);
    gtk_widget_set_opacity(view, term <= self->term ? 1 : FAINT);
    (term == self->term ? gtk_widget_add_css_class : gtk_widget_remove_css_class)(view, "card");
  }
}

typedef struct {
  MiEmSteps *steps;
  guint done;
  int slice;
  MiPlane *planes[MI_N_EM_TERMS];
} Job;

static void free_job(gpointer data) {
  Job *job = data;
  mi_em_steps_unref(job->steps);
  for (MiEmTerm term = 0; term < MI_N_EM_TERMS; term++)
    g_clear_pointer(&job->planes[term], mi_plane_unref);
  g_free(job);
}

static gboolean work(gpointer data, MiCompute *compute, GError **error) {
  Job *job = data;
  return mi_em_steps_seek(job->steps, job->done, compute, error) &&
         mi_em_steps_draw(job->steps, job->slice, job->planes, error);
}

static void show_pair(MiEmPage *self, const Job *job, MiEmTerm a, MiEmTerm b) {
  mi_lab_show_together((MiPlaneView *[]){self->views[a], self->views[b]},
                       (MiPlane *[]){job->planes[a], job->planes[b]}, 2);
}

static void show(MiLabPage *page, gpointer data) {
  MiEmPage *self = MI_EM_PAGE(page);
  const Job *job = data;
  show_pair(self, job, MI_EM_ESTIMATE, MI_EM_UPDATE);
  show_pair(self, job, MI_EM_FORWARD, MI_EM_MEASURED);
  for (MiEmTerm term = MI_EM_RATIO; term <= MI_EM_CORRECTION; term++)
    mi_plane_view_set_plane(self->views[term], job->planes[term]);
  for (MiEmTerm term = MI_EM_FORWARD; !job->planes[MI_EM_RATIO] && term <= MI_EM_RATIO; term++)
    mi_plane_view_set_placeholder(self->views[term], _("Free coordinates have no sinogram."));
  self->done_on_show = job->done;
  if (job->done == self->done)
    light_term(self);
}

static void refresh(MiLabPlayer *player) {
  MiEmPage *self = MI_EM_PAGE(player);
  Job job = {mi_em_steps_ref(self->steps), self->done, mi_adjustment_index(self->slice)};
  mi_lab_page_submit(self, g_memdup2(&job, sizeof job));
}

// The light waits for the pictures of a new iteration.
static void go_to(MiEmPage *self, guint done, MiEmTerm term) {
  gboolean moved = done != self->done;
  self->done = done;
  self->term = term;
  if (moved)
    mi_lab_player_refresh(self);
  if (done == self->done_on_show)
    light_term(self);
}

static void step(MiEmPage *self) {
  go_to(self, self->done + (self->term == MI_EM_UPDATE), (self->term + 1) % MI_N_EM_TERMS);
}

static void iterate(MiEmPage *self) {
  go_to(self, self->done + (self->term == MI_EM_UPDATE), MI_EM_UPDATE);
}

static void tick(MiLabPlayer *player, double seconds) {
  iterate(MI_EM_PAGE(player));
}

static void on_step(GSimpleAction *action, GVariant *parameter, gpointer self) {
  mi_lab_player_pause(self);
  step(self);
}

static void on_iterate(GSimpleAction *action, GVariant *parameter, gpointer self) {
  mi_lab_player_pause(self);
  iterate(self);
}

static void on_reset(GSimpleAction *action, GVariant *parameter, gpointer self) {
  mi_lab_player_pause(self);
  go_to(self, 0, MI_EM_ESTIMATE);
}

static void forget(MiLabPlayer *player) {
  g_clear_pointer(&MI_EM_PAGE(player)->steps, mi_em_steps_unref);
}

static gboolean take(MiLabPlayer *player, MiScan *scan, GError **error) {
  MiEmPage *self = MI_EM_PAGE(player);
  if (!(self->steps = mi_em_steps_new(scan, error)))
    return FALSE;
  int slices = scan->grid.size[MI_Z];
  mi_adjustment_count(self->slice, slices, slices / 2);
  gtk_widget_set_visible(self->slice_slider, slices > 1);
  self->done_on_show = 0;
  go_to(self, 0, self->term);
  return TRUE;
}

static void mi_em_page_class_init(MiEmPageClass *class) {
  static const GActionEntry actions[] = {
      {"step", on_step}, {"iterate", on_iterate}, {"reset", on_reset}};
  MI_LAB_PAGE_CLASS(class)->jobs = (MiLabJobs){work, show, free_job};
  MI_LAB_PLAYER_CLASS(class)->role = (MiLabRole){
      "em",    actions, G_N_ELEMENTS(actions), N_("No EM Steps to Show"), BEAT, forget, take,
      refresh, tick};

  GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
  g_type_ensure(MI_TYPE_SLIDER);
  gtk_widget_class_set_template_from_resource(widget, "/org/michelo/Michelo/ui/lab/em-page.ui");
  gtk_widget_class_bind_template_child(widget, MiEmPage, grid);
  gtk_widget_class_bind_template_child(widget, MiEmPage, equation);
  gtk_widget_class_bind_template_child(widget, MiEmPage, explanation);
  gtk_widget_class_bind_template_child(widget, MiEmPage, counter);
  gtk_widget_class_bind_template_child(widget, MiEmPage, play);
  gtk_widget_class_bind_template_child(widget, MiEmPage, slice_slider);
  gtk_widget_class_bind_template_child(widget, MiEmPage, slice);
}

static void mi_em_page_init(MiEmPage *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
}

// Its window stays put, so that the ratios are seen to fade as EM converges.
static MiShading *ratio_shading_new(MiScale scale) {
  MiShading *shading = mi_shading_new(MI_MAP_DIVERGING);
  mi_shading_set_scale(shading, scale);
  mi_shading_set_window(shading, 0, 2);
  return shading;
}

GtkWidget *mi_em_page_new(MiDocument *document) {
  MiEmPage *self = mi_lab_page_new(MI_TYPE_EM_PAGE, document);
  g_autoptr(MiShading) activity = mi_shading_new(MI_MAP_HOT);
  g_autoptr(MiShading) counts = mi_shading_new(MI_MAP_GREY);
  g_autoptr(MiShading) ratios = ratio_shading_new(MI_SCALE_LINEAR);
  g_autoptr(MiShading) factors = ratio_shading_new(MI_SCALE_SQRT);
  MiShading *shadings[MI_N_EM_TERMS] = {activity, counts, counts, ratios, factors, activity};
  for (int term = 0; term < MI_N_EM_TERMS; term++) {
    MiPlaneView *view = mi_lab_page_new_view(self, shadings[term], _(terms[term].title));
    mi_plane_view_set_stretch(view, term >= MI_EM_FORWARD && term <= MI_EM_RATIO);
    gtk_grid_attach(self->grid, GTK_WIDGET(view), term % COLUMNS, term / COLUMNS, 1, 1);
    self->views[term] = view;
  }
  mi_plane_view_link(self->views[MI_EM_ESTIMATE], self->views[MI_EM_UPDATE]);
  mi_plane_view_link(self->views[MI_EM_FORWARD], self->views[MI_EM_MEASURED]);
  MI_FOLLOW(self->slice, "value-changed", mi_lab_player_refresh, self);
  mi_lab_player_start(self, self->play);
  return GTK_WIDGET(self);
}
