//! How programs slow each other down through a shared DRAM controller.
