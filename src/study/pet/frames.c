// Time frames: which there are, and the scan of each.
#include "study/pet/load.h"
#include "study/pet/work.h"

#include <math.h>

#define MAX_FRAMES 10000
#define SHORTEST_FRAME 1e-3 // s: the resolution of the events' times

static gboolean fail_on_count(GError **error) {
  return mi_fail(error, MI_ERROR_SETTING, _("There can be at most %d time frames."), MAX_FRAMES);
}

static void add_frame(GArray *frames, double first_start, double length) {
  double start = frames->len ? g_array_index(frames, MiTimeSpan, frames->len - 1).end : first_start;
  MiTimeSpan span = {start, round(1e6 * (start + length)) / 1e6};
  g_array_append_val(frames, span);
}

// "4x15,3x60,300"
static gboolean parse_frames(GArray *frames, const char *list, double start, GError **error) {
  g_auto(GStrv) items = g_strsplit_set(list, ",;", -1);
  for (guint i = 0; items[i]; i++) {
    g_auto(GStrv) parts = g_regex_split_simple("\\s*[xX×*]\\s*", g_strstrip(items[i]), 0, 0);
    guint n_parts = g_strv_length(parts);
    guint64 count = 1;
    char *end = NULL;
    double length = n_parts == 1 || n_parts == 2 ? g_ascii_strtod(parts[n_parts - 1], &end) : 0;
    if (!(length >= SHORTEST_FRAME && isfinite(length)) || (end && *end) ||
        (n_parts == 2 && !g_ascii_string_to_unsigned(parts[0], 10, 1, G_MAXINT, &count, NULL)))
      return mi_fail(error, MI_ERROR_SETTING,
                     _("%s (--%s): “%s” is neither a length of at least 0.001 s nor a count times "
                       "one, such as 4x15."),
                     _(mi_pet_frames.label), mi_pet_frames.key, items[i]);
    if (frames->len + count > MAX_FRAMES)
      return fail_on_count(error);
    while (count-- > 0)
      add_frame(frames, start, length);
  }
  return TRUE;
}

// Times are whole milliseconds.
static gboolean is_within(guint32 time, MiTimeSpan span) {
  return time + 0.5 >= 1000 * span.start && time + 0.5 < 1000 * span.end;
}

// An image is per second, so a frame must not count time in which nothing was measured.
static void end_with_the_scan(GArray *frames, double end, const MiTask *task) {
  guint listed = frames->len;
  while (frames->len > 1 &&
         g_array_index(frames, MiTimeSpan, frames->len - 1).start > end - SHORTEST_FRAME / 2)
    g_array_set_size(frames, frames->len - 1);
  MiTimeSpan *last = &g_array_index(frames, MiTimeSpan, frames->len - 1);
  if (frames->len < listed || last->end - end > 0.01 * (last->end - last->start))
    mi_task_note(task, _("The scan ends at %g s, and so does the last of %u frames."), end,
                 frames->len);
  last->end = fmin(last->end, end);
}

gboolean mi_pet_load_frames(const MiPetLoad *load, GError **error) {
  MiPetScan *scan = load->scan;
  const char *list = mi_settings_text(load->settings, &mi_pet_frames);
  double length = mi_settings_number(load->settings, &mi_pet_frame_length);
  if (list && !*list)
    list = NULL;
  if ((!list && isnan(length)) || (!scan->file && !scan->events && !scan->histogram))
    return TRUE;
  if (!scan->events || !scan->events->times || scan->events->count == 0)
    return mi_fail(error, MI_ERROR_MISMATCH,
                   _("Time frames need events with their times, and “%s” has none."),
                   mi_settings_path(load->settings, &mi_setting_data));
  MiTimeSpan whole = scan->span;
  GArray *frames = scan->parent.frames = g_array_new(FALSE, FALSE, sizeof(MiTimeSpan));
  if (list && !parse_frames(frames, list, whole.start, error))
    return FALSE;
  // A remainder of less than half the length joins the last frame.
  double count = list ? 0 : fmax(round((whole.end - whole.start) / length), 1);
  if (count > MAX_FRAMES)
    return fail_on_count(error);
  for (guint i = 0; i < (guint)count; i++)
    add_frame(frames, whole.start, length);
  if (list)
    end_with_the_scan(frames, whole.end, load->task);
  else
    g_array_index(frames, MiTimeSpan, frames->len - 1).end = whole.end;
  scan->kept = mi_pet_kept_new();
  mi_facts_add_number(scan->parent.facts, "n_frames", _("Time frames"), frames->len, NULL);
  return TRUE;
}

MiFrameEvents mi_pet_count_frame_events(const MiPetScan *scan) {
  const GArray *frames = scan->parent.frames;
  if (!frames)
    return (MiFrameEvents){scan->events->count, scan->events->count};
  g_autofree gsize *counts = g_new0(gsize, frames->len);
  guint frame = 0;
  for (gsize i = 0; i < scan->events->count; i++) {
    guint32 time = scan->events->times[i];
    while (frame > 0 && time < 1000 * g_array_index(frames, MiTimeSpan, frame).start)
      frame--;
    while (frame + 1 < frames->len && time >= 1000 * g_array_index(frames, MiTimeSpan, frame).end)
      frame++;
    counts[frame] += is_within(time, g_array_index(frames, MiTimeSpan, frame));
  }
  MiFrameEvents range = {scan->events->count, 0};
  for (guint i = 0; i < frames->len; i++)
    if (counts[i] > 0)
      range = (MiFrameEvents){MIN(range.fewest, counts[i]), MAX(range.most, counts[i])};
  return range;
}

static MiEvents *cut_events(const MiEvents *events, MiTimeSpan span, GError **error) {
  gsize count = 0;
  for (gsize i = 0; i < events->count; i++)
    count += is_within(events->times[i], span);
  MiEvents *cut = mi_events_new(count, mi_events_fields(events), error);
  if (!cut)
    return NULL;
  cut->duration = span.end - span.start;
  for (gsize first = 0, end = 0, to = 0; first < events->count; first = ++end) {
    while (end < events->count && is_within(events->times[end], span))
      end++;
    if (end > first)
      mi_events_copy(cut, to, events, first, end - first);
    to += end - first;
  }
  return cut;
}

// What was given for the whole scan goes to the frames in proportion to their prompts.
static gboolean load_background(const MiPetLoad *load, double share, GError **error) {
  MiPetScan *scan = load->scan;
  for (gsize i = 0; scan->events->background && i < scan->events->count; i++)
    scan->events->background[i] *= (float)share;
  const struct {
    MiPetTerm *term;
    gboolean estimated;
    gboolean (*load)(const MiPetLoad *load, GError **error);
  } terms[] = {
      {&scan->randoms, scan->events->delayeds && !mi_pet_is_given(load->settings, &mi_pet_randoms),
       mi_pet_load_randoms},
      {&scan->scatter, scan->events->labels && !mi_pet_is_given(load->settings, &mi_pet_scatter),
       mi_pet_load_scatter},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(terms); i++) {
    MiLineValues **lines = &terms[i].term->lines;
    if (*lines && !terms[i].estimated) {
      *lines = mi_line_values_scaled(*lines, share);
    } else if (*lines) {
      g_clear_pointer(lines, mi_line_values_unref);
      if (!terms[i].load(load, error))
        return FALSE;
    }
  }
  return TRUE;
}

MiScan *mi_pet_frame(const MiScan *parent, guint index, const MiTask *task, GError **error) {
  const MiPetScan *whole = mi_pet_scan(parent);
  const MiEvents *delayeds = whole->events->delayeds;
  MiTimeSpan span = g_array_index(parent->frames, MiTimeSpan, index);
  g_autoptr(MiEvents) events = cut_events(whole->events, span, error);
  if (!events || events->count == 0 ||
      (delayeds && delayeds->times && !(events->delayeds = cut_events(delayeds, span, error))))
    return NULL;

  MiPetScan *frame = mi_pet_scan_derive(whole);
  g_autoptr(MiScan) owner = &frame->parent;
  mi_events_unref(frame->events);
  frame->events = g_steal_pointer(&events);
  frame->counts = mi_events_total(frame->events);
  frame->scale = mi_pet_scale_during(whole, span) * (span.end - span.start);
  g_clear_pointer(&frame->sinogram, mi_sinogram_unref);
  // The notes of the whole scan need no repeating.
  MiTask quiet = {task ? task->cancellable : NULL};
  MiPetLoad load = {frame, frame->parent.settings, NULL, &quiet};
  if ((frame->map && !mi_pet_form_sinogram(&load, error)) ||
      !load_background(&load, frame->counts / whole->counts, error))
    return NULL;
  return g_steal_pointer(&owner);
}
