#include "operators/stream/shares.h"

#include <math.h>

// Dividing anew rebuilds the tiles, which a smaller gain would not repay.
#define TOLERATED_DELAY 1.15

static gsize items_before(const double *shares, guint count, guint index, gsize total) {
  double before = 0;
  for (guint i = 0; i < index; i++)
    before += shares[i];
  return index == count ? total : MIN((gsize)llround(before * (double)total), total);
}

MiSpan mi_shares_span(const double *shares, guint count, guint index, MiSpan whole) {
  gsize first = items_before(shares, count, index, whole.count);
  return (MiSpan){whole.first + first, items_before(shares, count, index + 1, whole.count) - first};
}

// A member without items has shown nothing, and keeps its share.
void mi_shares_learn(double *shares, guint count, const gsize *items, const double *seconds,
                     double weight) {
  double team_speed = 0, team_share = 0;
  for (guint i = 0; i < count; i++)
    if (items[i] > 0) {
      team_speed += (double)items[i] / seconds[i];
      team_share += shares[i];
    }
  for (guint i = 0; i < count; i++)
    if (items[i] > 0)
      shares[i] += weight * (team_share * (double)items[i] / seconds[i] / team_speed - shares[i]);
}

gboolean mi_shares_outdated(const double *used, const double *best, guint count) {
  for (guint i = 0; i < count; i++)
    if (used[i] > TOLERATED_DELAY * best[i])
      return TRUE;
  return FALSE;
}
