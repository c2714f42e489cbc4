//! Exact solutions of multiclass queueing networks.
