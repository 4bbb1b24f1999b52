#include "study/lessons/lesson.h"

#include "draw/pen.h"
#include "io/study-file.h"
#include "study/study.h"

#include <math.h>

#define MAX_STOPS 1000

const char *const mi_lesson_names[] = {
    "sinusoid",  "ramp-filter", "mlem",      "subsets",   "time-of-flight", "attenuation", "span",
    "asymmetry", "dead-block",  "few-views", "cone-beam", "priors",         NULL,
};

static const MiChoice views[] = {
    {"simulation"}, {"image"}, {"data"},        {"both"}, {"scanner"},
    {"projectors"}, {"em"},    {"acquisition"}, {NULL},
};

static const MiChoice cuts[] = {
    [MI_X] = {"sagittal"}, [MI_Y] = {"coronal"}, [MI_Z] = {"transverse"}, {NULL}};

GBytes *mi_lesson_source(const char *name) {
  g_autofree char *path = g_strdup_printf("/org/michelo/Michelo/data/lessons/%s.michelo", name);
  return g_strv_contains(mi_lesson_names, name) ? g_resources_lookup_data(path, 0, NULL) : NULL;
}

gboolean mi_lesson_is_in(const char *path) {
  g_autoptr(json_t) root = mi_json_read(path, NULL);
  mi_json_lower_keys(root);
  return json_object_get(root, "steps") != NULL;
}

gboolean mi_lesson_check_keys(json_t *object, const char *known, GError **error) {
  g_auto(GStrv) keys = g_strsplit(known, " ", -1);
  g_autofree char *list = g_strjoinv(", ", keys);
  if (!json_is_object(object))
    return mi_fail(error, MI_ERROR_FORMAT, _("An object, “{ … }”, is needed, with some of: %s."),
                   list);
  for (void *iter = json_object_iter(object); iter; iter = json_object_iter_next(object, iter))
    if (!g_strv_contains((const char *const *)keys, json_object_iter_key(iter)))
      return mi_fail(error, MI_ERROR_FORMAT, _("“%s” is unknown here. The keys are: %s."),
                     json_object_iter_key(iter), list);
  return TRUE;
}

MiSettings *mi_lesson_read_settings(const json_t *object, const MiSettings *base, const char *path,
                                    GError **error) {
  g_autoptr(MiSettings) inherited = base ? mi_settings_copy(base) : mi_settings_new();
  g_autoptr(json_t) stated = json_deep_copy(object);
  json_t *members = json_object_get(object, "settings");
  for (void *iter = json_object_iter(members); iter; iter = json_object_iter_next(members, iter))
    if (json_is_null(json_object_iter_value(iter))) {
      mi_settings_set(inherited, json_object_iter_key(iter), NULL);
      json_object_del(json_object_get(stated, "settings"), json_object_iter_key(iter));
    }
  g_autoptr(MiSettings) settings = mi_study_from_json(stated, path, error);
  if (!settings)
    return NULL;
  mi_settings_fill_from(settings, inherited);
  return mi_study_check(settings, mi_study_modality(settings), error) ? g_steal_pointer(&settings)
                                                                      : NULL;
}

// An absent text leaves `*text` NULL.
static gboolean read_text(const json_t *object, const char *key, gboolean needed, char **text,
                          GError **error) {
  const json_t *value = json_object_get(object, key);
  *text = g_strdup(json_string_value(value));
  return *text || (!value && !needed) ||
         mi_fail(error, MI_ERROR_FORMAT, _("“%s” must be given, as text in quotes."), key);
}

// An absent list is NULL, which Jansson takes for an empty one.
static gboolean read_list(const json_t *object, const char *key, json_t **list, GError **error) {
  *list = json_object_get(object, key);
  return !*list || json_is_array(*list) ||
         mi_fail(error, MI_ERROR_FORMAT, _("“%s” must be a list, “[ … ]”."), key);
}

// An absent value leaves `*index` alone.
static gboolean read_choice(const json_t *value, const char *key, const MiChoice *choices,
                            int *index, GError **error) {
  MiSetting setting = {.key = key, .label = key, .kind = MI_SETTING_CHOICE, .choices = choices};
  if (!value)
    return TRUE;
  *index = mi_setting_find_choice(&setting, json_string_value(value));
  g_autoptr(GString) names = g_string_new("");
  for (const MiChoice *choice = choices; choice->name; choice++)
    g_string_append_printf(names, choice == choices ? "%s" : ", %s", choice->name);
  return *index >= 0 || mi_fail(error, MI_ERROR_FORMAT, _("“%s” takes: %s."), key, names->str);
}

static gboolean read_stops(const json_t *object, GStrvBuilder *stops, GError **error) {
  json_t *listed = json_object_get(object, "values");
  for (gsize i = 0; i < json_array_size(listed); i++) {
    const json_t *value = json_array_get(listed, i);
    g_autofree char *number = mi_format_number(json_number_value(value), 12);
    g_strv_builder_add(stops, json_is_string(value) ? json_string_value(value) : number);
  }
  const json_t *start = json_object_get(object, "from");
  double from = !start || json_is_number(start) ? json_number_value(start) : NAN;
  double step = json_number_value(json_object_get(object, "step"));
  double steps = round((json_number_value(json_object_get(object, "to")) - from) / step);
  if (listed ? json_array_size(listed) < 2 : !(steps >= 1 && steps <= MAX_STOPS))
    return mi_fail(error, MI_ERROR_FORMAT,
                   _("A slider needs 2 to %d stops: “values”, or “from”, “to” and “step”."),
                   MAX_STOPS);
  for (int i = 0; !listed && i <= steps; i++) {
    g_autofree char *number = mi_format_number(from + i * step, 9);
    g_strv_builder_add(stops, number);
  }
  return TRUE;
}

static gboolean read_control(MiLessonStep *step, json_t *value, GError **error) {
  gboolean is_slider = !json_is_string(value);
  if (is_slider && !mi_lesson_check_keys(value, "setting values from to step", error))
    return FALSE;
  const char *key = json_string_value(is_slider ? json_object_get(value, "setting") : value);
  g_autoptr(GPtrArray) known = mi_study_all_settings(mi_study_modality(step->settings));
  MiLessonControl control = {key ? mi_setting_list_find(known, key) : NULL};
  if (!control.setting)
    return mi_fail(error, MI_ERROR_FORMAT, _("There is no setting “%s” to control."),
                   key ? key : "");
  g_autoptr(GStrvBuilder) stops = g_strv_builder_new();
  if (is_slider && !read_stops(value, stops, error))
    return FALSE;
  control.values = is_slider ? g_strv_builder_end(stops) : NULL;
  g_array_append_val(step->controls, control);
  for (guint i = 0; is_slider && control.values[i]; i++)
    if (!mi_setting_check(control.setting, control.values[i], error))
      return FALSE;
  return TRUE;
}

static gboolean read_view(MiLessonStep *step, const json_t *object, GError **error) {
  json_t *panels = NULL, *actions = NULL;
  int view = 0, panel = 0;
  step->normal = MI_Z;
  if (!read_choice(json_object_get(object, "view"), "view", views, &view, error) ||
      !read_choice(json_object_get(object, "cut"), "cut", cuts, &step->normal, error) ||
      !read_list(object, "panels", &panels, error) ||
      !read_list(object, "actions", &actions, error))
    return FALSE;
  step->view = views[view].name;
  for (gsize i = 0; i < json_array_size(panels); i++) {
    if (!read_choice(json_array_get(panels, i), "panels", mi_panel_choices, &panel, error))
      return FALSE;
    g_array_append_vals(step->panels, &(MiPanel){panel}, 1);
  }
  step->actions = g_new0(char *, json_array_size(actions) + 1);
  for (gsize i = 0; i < json_array_size(actions); i++)
    if (!(step->actions[i] = g_strdup(json_string_value(json_array_get(actions, i)))))
      return mi_fail(error, MI_ERROR_FORMAT, _("“actions” must be names in quotes."));
  return TRUE;
}

static gboolean read_reference(MiLessonStep *step, json_t *object, const char *path,
                               GError **error) {
  return !object ||
         (mi_lesson_check_keys(object, "title settings files", error) &&
          read_text(object, "title", TRUE, &step->reference_title, error) &&
          (step->reference = mi_lesson_read_settings(object, step->settings, path, error)));
}

static gboolean read_step(MiLessonStep *step, json_t *object, const MiSettings *base,
                          const char *path, GError **error) {
  step->panels = g_array_new(FALSE, FALSE, sizeof(MiPanel));
  step->controls = g_array_new(FALSE, FALSE, sizeof(MiLessonControl));
  json_t *controls = NULL, *claims = NULL;
  if (!mi_lesson_check_keys(
          object, "title try notice settings files view panels cut actions controls compare claims",
          error) ||
      !read_text(object, "title", TRUE, &step->title, error) ||
      !read_text(object, "try", FALSE, &step->task, error) ||
      !read_text(object, "notice", FALSE, &step->notice, error) ||
      !(step->settings = mi_lesson_read_settings(object, base, path, error)) ||
      !read_view(step, object, error) ||
      !read_reference(step, json_object_get(object, "compare"), path, error) ||
      !read_list(object, "controls", &controls, error) ||
      !read_list(object, "claims", &claims, error))
    return FALSE;
  step->claims = json_incref(claims);
  for (gsize i = 0; i < json_array_size(controls); i++)
    if (!read_control(step, json_array_get(controls, i), error))
      return FALSE;
  return TRUE;
}

static void clear_step(gpointer data) {
  MiLessonStep *step = data;
  char *texts[] = {step->title, step->task, step->notice, step->reference_title};
  for (gsize i = 0; i < G_N_ELEMENTS(texts); i++)
    g_free(texts[i]);
  for (guint i = 0; i < step->controls->len; i++)
    g_strfreev(g_array_index(step->controls, MiLessonControl, i).values);
  g_array_unref(step->controls);
  g_array_unref(step->panels);
  g_strfreev(step->actions);
  g_clear_pointer(&step->settings, mi_settings_free);
  g_clear_pointer(&step->reference, mi_settings_free);
  json_decref(step->claims);
}

static gboolean read_lesson(MiLesson *lesson, json_t *root, GError **error) {
  json_t *steps = NULL;
  if (!mi_lesson_check_keys(root, "michelo title summary settings files steps", error) ||
      !read_text(root, "title", TRUE, &lesson->title, error) ||
      !read_text(root, "summary", FALSE, &lesson->summary, error) ||
      !read_list(root, "steps", &steps, error))
    return FALSE;
  if (json_array_size(steps) == 0)
    return mi_fail(error, MI_ERROR_FORMAT, _("A lesson needs at least one of its “steps”."));
  g_autoptr(MiSettings) base = mi_lesson_read_settings(root, NULL, lesson->path, error);
  for (guint i = 0; base && i < json_array_size(steps); i++) {
    g_array_set_size(lesson->steps, i + 1);
    if (!read_step(&g_array_index(lesson->steps, MiLessonStep, i), json_array_get(steps, i), base,
                   lesson->path, error)) {
      g_prefix_error(error, _("Step %u: "), i + 1);
      return FALSE;
    }
  }
  return base != NULL;
}

static void translate_text(char **text) {
  g_autofree char *original = *text;
  *text = original ? g_strdup(_(original)) : NULL;
}

// po/extract.py collects these texts from the built-in lessons.
static void translate_lesson(MiLesson *lesson) {
  translate_text(&lesson->title);
  translate_text(&lesson->summary);
  for (guint i = 0; i < lesson->steps->len; i++) {
    MiLessonStep *step = &g_array_index(lesson->steps, MiLessonStep, i);
    translate_text(&step->title);
    translate_text(&step->task);
    translate_text(&step->notice);
    translate_text(&step->reference_title);
  }
}

MiLesson *mi_lesson_read(const char *source, GError **error) {
  g_autoptr(GBytes) built_in = mi_lesson_source(source);
  g_autoptr(json_t) root = built_in ? mi_json_parse(g_bytes_get_data(built_in, NULL), source, error)
                                    : mi_json_read(source, error);
  if (!root || !mi_study_check_version(root, source, error))
    return NULL;
  mi_json_lower_keys(root);
  g_autoptr(MiLesson) lesson = g_atomic_rc_box_new0(MiLesson);
  lesson->path = g_strdup(source);
  lesson->steps = g_array_new(FALSE, TRUE, sizeof(MiLessonStep));
  g_array_set_clear_func(lesson->steps, clear_step);
  if (!read_lesson(lesson, root, error)) {
    g_prefix_error(error, _("“%s”: "), source);
    return NULL;
  }
  if (built_in)
    translate_lesson(lesson);
  return g_steal_pointer(&lesson);
}

MiLesson *mi_lesson_ref(MiLesson *lesson) {
  return g_atomic_rc_box_acquire(lesson);
}

static void clear_lesson(gpointer data) {
  MiLesson *lesson = data;
  g_free(lesson->path);
  g_free(lesson->title);
  g_free(lesson->summary);
  g_array_unref(lesson->steps);
}

void mi_lesson_unref(MiLesson *lesson) {
  g_atomic_rc_box_release_full(lesson, clear_lesson);
}
