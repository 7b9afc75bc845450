mod files;
mod formulas;
mod lemmas;
