// R looks for R_init_mortmix; the routines themselves are registered from Rust.

void R_init_mortmix_extendr(void *dll);
void register_extendr_panic_hook(void);

void R_init_mortmix(void *dll) {
    register_extendr_panic_hook();
    R_init_mortmix_extendr(dll);
}
