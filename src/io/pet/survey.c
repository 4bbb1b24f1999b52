#include "io/pet/survey.h"

#include <math.h>
#include <string.h>

// Steps are 2^shift ms long, and double whenever the times seen so far no longer fit.
typedef struct {
  MiPetSurvey *survey;
  guint32 first, last;
  int shift;
} Pass;

static double *rates_of(MiPetSurvey *survey, gboolean delayed) {
  return delayed ? survey->delayed_rates : survey->prompt_rates;
}

static void cover(Pass *pass, guint32 first, guint32 last) {
  Pass wider = {pass->survey, MIN(first, pass->first), MAX(last, pass->last), pass->shift};
  while ((wider.last >> wider.shift) - (wider.first >> wider.shift) >= MI_SURVEY_MAX_STEPS)
    wider.shift++;
  for (int delayed = 0; delayed < 2; delayed++) {
    double *counts = rates_of(pass->survey, delayed), moved[MI_SURVEY_MAX_STEPS] = {0};
    for (guint step = 0; step < pass->survey->n_steps; step++) {
      guint32 time = ((pass->first >> pass->shift) + step) << pass->shift;
      moved[(time >> wider.shift) - (wider.first >> wider.shift)] += counts[step];
    }
    memcpy(counts, moved, sizeof moved);
  }
  *pass = wider;
  pass->survey->n_steps = (pass->last >> pass->shift) - (pass->first >> pass->shift) + 1;
}

static void count_by_time(Pass *pass, const MiEvents *list, gboolean delayed) {
  if (!list->times || list->count == 0)
    return;
  guint32 first = G_MAXUINT32, last = 0;
  for (gsize i = 0; i < list->count; i++) {
    first = MIN(first, list->times[i]);
    last = MAX(last, list->times[i]);
  }
  cover(pass, first, last);
  double *counts = rates_of(pass->survey, delayed);
  for (gsize i = 0; i < list->count; i++)
    counts[(list->times[i] >> pass->shift) - (pass->first >> pass->shift)]++;
}

void mi_pet_survey_count(MiPetSurvey *survey, const MiEvents *batch) {
  survey->records += batch->count;
  survey->prompts += mi_events_total(batch);
  survey->delayeds += batch->delayeds ? mi_events_total(batch->delayeds) : 0;
  for (gsize i = 0; batch->labels && i < batch->count; i++)
    survey->labelled[batch->labels[i]]++;
  for (gsize i = 0; survey->fan_sums && i < 2 * batch->count; i++)
    survey->fan_sums[batch->pairs[i]] += mi_events_weight(batch, i / 2);
}

static gboolean count_batch(const MiEvents *batch, gpointer data, GError **error) {
  Pass *pass = data;
  mi_pet_survey_count(pass->survey, batch);
  count_by_time(pass, batch, FALSE);
  if (batch->delayeds)
    count_by_time(pass, batch->delayeds, TRUE);
  return TRUE;
}

// The first and the last step may reach beyond the scan.
static void counts_to_rates(Pass *pass) {
  MiPetSurvey *survey = pass->survey;
  if (survey->stream->duration <= 0) {
    survey->n_steps = 0;
    return;
  }
  double start = round(1000 * survey->stream->start);
  double end = start + round(1000 * survey->stream->duration);
  cover(pass, (guint32)start, (guint32)(end - 1));
  double step = ldexp(1, pass->shift), origin = floor(start / step) * step;
  survey->step = step / 1000;
  for (guint i = 0; i < survey->n_steps; i++)
    for (int delayed = 0; delayed < 2; delayed++)
      rates_of(survey, delayed)[i] *=
          1000 / (MIN(origin + (i + 1) * step, end) - MAX(origin + i * step, start));
}

MiPetSurvey *mi_pet_survey(const char *path, const MiPetReadOptions *options, const MiTask *task,
                           GError **error) {
  g_autoptr(MiPetSurvey) survey = g_new0(MiPetSurvey, 1);
  MiPetStream *stream = survey->stream = mi_pet_stream_open(path, options, task, error);
  if (!stream)
    return NULL;
  if (stream->scanner && stream->fields & MI_EVENT_PAIR)
    survey->fan_sums = g_new0(double, stream->scanner->n_detectors);
  Pass pass = {survey, G_MAXUINT32};
  if (!mi_pet_stream_run(stream, count_batch, &pass, task, error))
    return NULL;
  counts_to_rates(&pass);
  return g_steal_pointer(&survey);
}

void mi_pet_survey_free(MiPetSurvey *survey) {
  g_clear_pointer(&survey->stream, mi_pet_stream_free);
  g_free(survey->fan_sums);
  g_free(survey);
}

static void add_switch(MiFacts *facts, const char *key, const char *label, gboolean on) {
  if (on)
    mi_facts_say(facts, label, "%s", _("yes"));
  mi_facts_put(facts, key, json_boolean(on));
}

static void describe_damage(const MiSkipped *damage, MiFacts *facts) {
  if (damage->count == 0) {
    mi_facts_put(facts, "damaged", json_integer(0));
    return;
  }
  g_autofree char *places = mi_skipped_describe(damage);
  mi_facts_add_number(facts, "damaged", _("Damaged"), (double)damage->count, NULL);
  mi_facts_add_text(facts, "damaged_at", _("Damaged at"), places);
}

void mi_pet_survey_describe(const MiPetSurvey *survey, MiFacts *facts) {
  const MiPetStream *stream = survey->stream;
  if (stream->scanner)
    mi_facts_add_text(facts, "scanner", _("Scanner"), stream->scanner->name);
  if (stream->fields & MI_EVENT_WEIGHT) {
    mi_facts_add_number(facts, "records", _("Records"), (double)survey->records, NULL);
    mi_facts_add_number(facts, "sum", _("Sum"), survey->prompts, NULL);
    return;
  }
  mi_facts_add_number(facts, "prompts", _("Prompts"), survey->prompts, NULL);
  mi_facts_put(facts, "events", mi_json_number(survey->prompts));
  if (stream->has_delayeds)
    mi_facts_add_number(facts, "delayeds", _("Delayeds"), survey->delayeds, NULL);
  for (int label = 0; stream->fields & MI_EVENT_LABEL && label < MI_N_LABELS; label++) {
    const MiChoice *part = &mi_pet_parts[MI_PART_LABELLED + label];
    mi_facts_add_number(facts, part->name, _(part->label), survey->labelled[label], NULL);
  }
  if (stream->start > 0)
    mi_facts_add_number(facts, "start", _("Start"), stream->start, "s");
  if (stream->duration > 0)
    mi_facts_add_number(facts, "duration", _("Duration"), stream->duration, "s");
  if (stream->layout) {
    g_autofree char *layout = mi_sinogram_layout_describe(stream->layout);
    mi_facts_add_text(facts, "bins", _("Bins"), layout);
  }
  add_switch(facts, "coordinates", _("Free coordinates"), !!(stream->fields & MI_EVENT_ENDS));
  add_switch(facts, "tof", _("Time of flight"), !!(stream->fields & MI_EVENT_TOF));
  add_switch(facts, "background", _("Background per event"),
             !!(stream->fields & MI_EVENT_BACKGROUND));
  add_switch(facts, "depths", _("Depth of interaction"), !!(stream->fields & MI_EVENT_DEPTHS));
  describe_damage(&stream->damage, facts);
}
