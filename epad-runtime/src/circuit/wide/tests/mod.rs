mod agreement;
mod immense;
