#include "ct/survey.h"

#include "base/memory.h"
#include "ct/geometry.h"
#include "ct/median.h"

#include <math.h>

#define MOST_VIEWS 7 // odd, so that no two are opposite
#define BORDER_SHARE 0.04
#define LEAST_SIDE 16 // a thinner detector has no top and bottom borders
#define CLEAR_RATIO 3

typedef struct {
  const float *values;
  int views, size[2];
} Sample;

// The pixel at `place` along `side`, and at `other` along the other side.
static float pixel_at(const Sample *sample, int view, int side, int place, int other) {
  int column = side == MI_COLUMN ? place : other, row = side == MI_COLUMN ? other : place;
  return sample
      ->values[((gsize)view * sample->size[MI_ROW] + row) * sample->size[MI_COLUMN] + column];
}

static float border_median(const Sample *sample, int side, gboolean far) {
  int width = (int)ceil(BORDER_SHARE * sample->size[side]), length = sample->size[!side];
  int first = far ? sample->size[side] - width : 0;
  g_autofree float *border = g_new(float, (gsize)sample->views *width *length);
  gsize count = 0;
  for (int view = 0; view < sample->views; view++)
    for (int place = first; place < first + width; place++)
      for (int other = 0; other < length; other++)
        border[count++] = pixel_at(sample, view, side, place, other);
  return mi_median(border, count);
}

// How much the profile of attenuation along `side` changes from view to view. Along the rotation
// axis it stays the same, because no matter enters or leaves a slice.
static double profile_change(const Sample *sample, int side, double air) {
  int length = sample->size[side];
  g_autofree double *first = g_new(double, length), *profile = g_new(double, length);
  double change = 0;
  for (int view = 0; view < sample->views; view++) {
    double *means = view == 0 ? first : profile, sum = 0, squares = 0;
    for (int place = 0; place < length; place++) {
      means[place] = 0;
      for (int other = 0; other < sample->size[!side]; other++) {
        double share = pixel_at(sample, view, side, place, other) / air;
        means[place] += share > 0 && isfinite(share) ? log(share) / sample->size[!side] : 0;
      }
      sum += means[place] - first[place];
      squares += pow(means[place] - first[place], 2);
    }
    // The variance, since a change in the source's output moves the whole profile.
    change += squares / length - pow(sum / length, 2);
  }
  return change;
}

static gboolean has_bright_border(const Sample *sample, gsize count, double air) {
  double sum = 0;
  gsize finite = 0, positive = 0;
  for (gsize i = 0; i < count; i++)
    if (isfinite(sample->values[i])) {
      sum += sample->values[i];
      finite++;
      positive += sample->values[i] > 0;
    }
  double sides =
      MIN(border_median(sample, MI_COLUMN, FALSE), border_median(sample, MI_COLUMN, TRUE));
  return positive > 0.9 * finite && MIN(air, 2 * sides) > 1.02 * sum / finite;
}

gboolean mi_frames_survey(const MiFrames *frames, MiSurvey *survey, GError **error) {
  int views = MIN(frames->count, MOST_VIEWS), indices[MOST_VIEWS];
  for (int i = 0; i < views; i++)
    indices[i] = i * frames->count / views;
  gsize count = views * mi_frames_pixels(frames);
  g_autofree float *values = mi_allocate(count, sizeof(float), _("Reading"), error);
  if (!values || !frames->read(frames, indices, views, values, error))
    return FALSE;
  Sample sample = {values, views, {frames->columns, frames->rows}};
  gboolean is_area = MIN(frames->columns, frames->rows) >= LEAST_SIDE;
  double air = NAN;
  for (int border = 0; border < (is_area ? 4 : 2); border++)
    air = fmax(air, border_median(&sample, border / 2, border % 2));
  *survey = (MiSurvey){has_bright_border(&sample, count, air), air};
  survey->sideways = is_area && profile_change(&sample, MI_ROW, air) >
                                    CLEAR_RATIO * profile_change(&sample, MI_COLUMN, air);
  return TRUE;
}
