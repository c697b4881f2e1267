// The schemes that can be derived from a listing.
#pragma once

namespace fluxlb {

enum class Scheme {
  corrected,     // two relaxation times, and the flux's rate of change
  bgk,           // one relaxation time
  tracking,      // baseline: carries gradients as fields
  relaxed_flux,  // baseline: carries diffusive fluxes as fields
};

}  // namespace fluxlb
