// Tail fitting: lines that miss the object hold nothing but randoms and scatter, so they tell the
// scale of a scatter estimate.
#pragma once

#include "base/image.h"
#include "pet/corrections/lines.h"

// Both give 1 on the tails and 0 elsewhere.
// The lines that pass the axis at more than `radius`.
MiLineValues *mi_tails_beyond(const MiBinning *binning, double radius);
// The lines that stay a crystal's width away from tissue in every slice of an attenuation map.
MiLineValues *mi_tails_around(const MiBinning *binning, const MiImage *attenuation, double per_mm);

// `scatter`, scaled slice by slice to the prompts less the `randoms` (may be NULL) on the tails.
// `scale` receives the overall factor. Fails where the tails hold none of the scatter.
MiLineValues *mi_fit_tails(MiLineValues *scatter, MiLineCounts prompts, const MiLineValues *randoms,
                           const MiLineValues *tails, const MiBinning *binning, double *scale,
                           GError **error);
