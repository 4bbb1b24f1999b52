// Computes pictures of a CT scan on the worker. Of the requests that arrive while it is busy, it
// serves only the last, and during a run it rests between them so as not to slow the run.
//
// Signal:
//   ready (MiPlane **planes, const char *failure)   two planes by MiCtCut, or a preview's one; NULL
//                                                   planes and a sentence where it failed
#pragma once

#include "app/document.h"
#include "study/ct/pictures.h"

#define MI_TYPE_CT_PICTURE_MAKER (mi_ct_picture_maker_get_type())
G_DECLARE_FINAL_TYPE(MiCtPictureMaker, mi_ct_picture_maker, MI, CT_PICTURE_MAKER, GObject)

MiCtPictureMaker *mi_ct_picture_maker_new(MiDocument *document);

// Both use the document's scan as it is now, and the first also its volume.
void mi_ct_picture_maker_project(MiCtPictureMaker *self, const int indices[MI_CT_N_CUTS],
                                 gboolean residual);
void mi_ct_picture_maker_preview(MiCtPictureMaker *self, const MiCtAxis *axis, int row);
// Nothing that was asked for so far will be announced.
void mi_ct_picture_maker_cancel(MiCtPictureMaker *self);
