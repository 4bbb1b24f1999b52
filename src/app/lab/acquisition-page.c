#include "app/controls.h"
#include "app/lab/lab.h"
#include "app/lab/player.h"
#include "app/slider.h"
#include "io/facts.h"
#include "study/lab/playback.h"

#include <math.h>

#define BEAT 60
#define PLAY_SECONDS 24.0
#define LONGEST_TICK 0.25 // seconds: a slow frame must not skip the first events
#define LIT ((MiColour){0.3, 0.8, 1})

#define MI_TYPE_ACQUISITION_PAGE (mi_acquisition_page_get_type())
G_DECLARE_FINAL_TYPE(MiAcquisitionPage, mi_acquisition_page, MI, ACQUISITION_PAGE, MiLabPlayer)

struct _MiAcquisitionPage {
  MiLabPlayer parent_instance;
  MiPlayback *playback;
  gboolean sharp;
  MiPlaybackFrame frame; // on show, without its planes
  gboolean fading;       // its lines are events, and the older ones are fainter
  MiPlaneView *sinogram, *image;

  GtkBox *panes;
  GtkLabel *explanation, *counter;
  GtkButton *play, *sharp_button;
  GtkDropDown *speed;
  GtkWidget *slice_slider;
  GtkAdjustment *slice, *position;
};

G_DEFINE_FINAL_TYPE(MiAcquisitionPage, mi_acquisition_page, MI_TYPE_LAB_PLAYER)

typedef struct {
  MiPlayback *playback;
  MiPlaybackPlace place;
  MiPlaybackFrame frame;
} Job;

static void free_job(gpointer data) {
  Job *job = data;
  mi_playback_unref(job->playback);
  mi_playback_frame_clear(&job->frame);
  g_free(job);
}

static gboolean work(gpointer data, MiCompute *compute, GError **error) {
  Job *job = data;
  return mi_playback_draw(job->playback, &job->place, compute, &job->frame, error);
}

static const char *explain(const Job *job) {
  gboolean sharp = job->place.sharp && mi_playback_can_sharpen(job->playback);
  if (mi_playback_is_ct(job->playback))
    return sharp ? _("Each view is filtered first. Its negative fringes cancel the others’ blur.")
                 : _("Each view is one row of the sinogram, and is smeared back along its rays.");
  return sharp ? _("Time of flight says roughly where on its line an event happened, so only that "
                   "stretch is drawn.")
               : _("Each event is a point in the sinogram and a line through the image. The lines "
                   "pile up where the activity is.");
}

static void show(MiLabPage *page, gpointer data) {
  MiAcquisitionPage *self = MI_ACQUISITION_PAGE(page);
  const Job *job = data;
  gboolean is_ct = mi_playback_is_ct(job->playback);
  mi_plane_view_set_plane(self->sinogram, job->frame.sinogram);
  mi_plane_view_set_plane(self->image, job->frame.image);
  mi_shading_set_map(mi_plane_view_get_shading(self->image), is_ct ? MI_MAP_GREY : MI_MAP_HOT);
  mi_plane_view_set_title(self->image, is_ct && job->place.sharp ? _("Filtered back-projection")
                                                                 : _("Back-projection"));
  self->frame = job->frame;
  self->frame.sinogram = self->frame.image = NULL;
  self->fading = !is_ct;
  if (job->frame.arrived == job->frame.total)
    self->frame.n_latest = 0;
  g_autofree char *arrived = mi_number_describe((double)job->frame.arrived);
  g_autofree char *total = mi_number_describe((double)job->frame.total);
  g_autofree char *counter =
      g_strdup_printf(is_ct ? _("%s of %s views") : _("%s of %s events"), arrived, total);
  gtk_label_set_text(self->counter, counter);
  gtk_label_set_text(self->explanation, explain(job));
}

static void trace_line(cairo_t *cr, const MiFrame *frame, const MiPlaybackLine *line) {
  const double *a = line->ends[0], *b = line->ends[1];
  mi_frame_move_to(frame, cr, a[MI_X], a[MI_Y]);
  mi_frame_line_to(frame, cr, b[MI_X], b[MI_Y]);
  if (isfinite(line->likeliest))
    mi_lab_trace_dot(cr, frame, a[MI_X] + line->likeliest * (b[MI_X] - a[MI_X]),
                     a[MI_Y] + line->likeliest * (b[MI_Y] - a[MI_Y]));
}

static void draw_latest(MiPlaneView *view, cairo_t *cr, const MiFrame *frame,
                        MiAcquisitionPage *self) {
  cairo_set_line_width(cr, 1.3);
  for (guint i = 0; i < self->frame.n_latest; i++) {
    const MiPlaybackLine *line = &self->frame.latest[i];
    if (view == self->image)
      trace_line(cr, frame, line);
    else
      mi_lab_trace_dot(cr, frame, line->bin[MI_X], line->bin[MI_Y]);
    mi_draw_set_colour(cr, LIT, self->fading ? pow(0.78, i) : 0.6);
    cairo_stroke(cr);
  }
}

static void refresh(MiLabPlayer *player) {
  MiAcquisitionPage *self = MI_ACQUISITION_PAGE(player);
  Job job = {
      mi_playback_ref(self->playback),
      {mi_adjustment_index(self->slice), gtk_adjustment_get_value(self->position), self->sharp}};
  mi_lab_page_submit(self, g_memdup2(&job, sizeof job));
}

static void tick(MiLabPlayer *player, double seconds) {
  static const double speeds[] = {0.25, 1, 4}; // as listed in the template
  MiAcquisitionPage *self = MI_ACQUISITION_PAGE(player);
  double position = gtk_adjustment_get_value(self->position);
  if (seconds == 0 && position >= 1)
    position = 0;
  position +=
      MIN(seconds, LONGEST_TICK) * speeds[gtk_drop_down_get_selected(self->speed)] / PLAY_SECONDS;
  gtk_adjustment_set_value(self->position, position);
  if (position >= 1)
    mi_lab_player_pause(self);
}

static void on_seek(GSimpleAction *action, GVariant *position, gpointer data) {
  MiAcquisitionPage *self = data;
  gtk_adjustment_set_value(self->position, g_variant_get_double(position));
}

static void on_filtered(GSimpleAction *action, GVariant *state, gpointer data) {
  MiAcquisitionPage *self = data;
  g_simple_action_set_state(action, state);
  self->sharp = g_variant_get_boolean(state);
  mi_lab_player_refresh(self);
}

static void forget(MiLabPlayer *player) {
  g_clear_pointer(&MI_ACQUISITION_PAGE(player)->playback, mi_playback_unref);
}

static gboolean take(MiLabPlayer *player, MiScan *scan, GError **error) {
  MiAcquisitionPage *self = MI_ACQUISITION_PAGE(player);
  if (!(self->playback = mi_playback_new(scan, error)))
    return FALSE;
  gboolean is_ct = mi_playback_is_ct(self->playback);
  int slices = mi_playback_slices(self->playback);
  mi_adjustment_count(self->slice, slices, slices / 2);
  g_object_set(self->slice_slider, "visible", slices > 1, "label", is_ct ? _("Row") : _("Slice"),
               NULL);
  g_object_set(self->sharp_button, "visible", mi_playback_can_sharpen(self->playback), "label",
               is_ct ? _("Ramp Filter") : _("Time of Flight"), NULL);
  return TRUE;
}

static void mi_acquisition_page_class_init(MiAcquisitionPageClass *class) {
  static const GActionEntry actions[] = {{"seek", on_seek, "d"},
                                         {"filtered", NULL, NULL, "false", on_filtered}};
  MI_LAB_PAGE_CLASS(class)->jobs = (MiLabJobs){work, show, free_job};
  MI_LAB_PLAYER_CLASS(class)->role = (MiLabRole){"acquisition",
                                                 actions,
                                                 G_N_ELEMENTS(actions),
                                                 N_("No Acquisition to Play"),
                                                 BEAT,
                                                 forget,
                                                 take,
                                                 refresh,
                                                 tick};

  GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
  g_type_ensure(MI_TYPE_SLIDER);
  gtk_widget_class_set_template_from_resource(widget,
                                              "/org/michelo/Michelo/ui/lab/acquisition-page.ui");
  gtk_widget_class_bind_template_child(widget, MiAcquisitionPage, panes);
  gtk_widget_class_bind_template_child(widget, MiAcquisitionPage, explanation);
  gtk_widget_class_bind_template_child(widget, MiAcquisitionPage, counter);
  gtk_widget_class_bind_template_child(widget, MiAcquisitionPage, play);
  gtk_widget_class_bind_template_child(widget, MiAcquisitionPage, sharp_button);
  gtk_widget_class_bind_template_child(widget, MiAcquisitionPage, speed);
  gtk_widget_class_bind_template_child(widget, MiAcquisitionPage, slice_slider);
  gtk_widget_class_bind_template_child(widget, MiAcquisitionPage, slice);
  gtk_widget_class_bind_template_child(widget, MiAcquisitionPage, position);
}

static void mi_acquisition_page_init(MiAcquisitionPage *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
}

static MiPlaneView *add_view(MiAcquisitionPage *self, const char *title) {
  MiPlaneView *view = mi_lab_page_new_view(self, NULL, title);
  g_signal_connect_object(view, "draw-overlay", G_CALLBACK(draw_latest), self, 0);
  gtk_box_append(self->panes, GTK_WIDGET(view));
  return view;
}

GtkWidget *mi_acquisition_page_new(MiDocument *document) {
  MiAcquisitionPage *self = mi_lab_page_new(MI_TYPE_ACQUISITION_PAGE, document);
  self->sinogram = add_view(self, _("Sinogram"));
  self->image = add_view(self, _("Back-projection"));
  mi_plane_view_set_stretch(self->sinogram, TRUE);
  mi_name_drop_down(self->speed, _("Speed"));
  MI_FOLLOW(self->slice, "value-changed", mi_lab_player_refresh, self);
  MI_FOLLOW(self->position, "value-changed", mi_lab_player_refresh, self);
  mi_lab_player_start(self, self->play);
  return GTK_WIDGET(self);
}
