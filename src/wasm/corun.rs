//! The binding of the Co-run and Finite queues views.
