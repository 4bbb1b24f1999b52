// The Voxels half of the projector laboratory.
#pragma once

#include "app/lab/page.h"
#include "study/lab/footprint.h"

#define MI_TYPE_VOXEL_PAGE (mi_voxel_page_get_type())
G_DECLARE_FINAL_TYPE(MiVoxelPage, mi_voxel_page, MI, VOXEL_PAGE, MiLabPage)

// It needs a set-up before it is shown.
MiVoxelPage *mi_voxel_page_new(MiDocument *document);
void mi_voxel_page_use(MiVoxelPage *self, const MiVoxelSetUp *set_up);
