//! The variance of the load across processors with bounded queues.
