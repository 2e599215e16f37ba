// R looks for R_init_mortmix; the routines themselves are registered from Rust.

void R_init_mortmix_extendr(void *dll);
void register_extendr_panic_hook(void);
void *wrap__start_protection(void);

void R_init_mortmix(void *dll) {
    register_extendr_panic_hook();
    wrap__start_protection();
    R_init_mortmix_extendr(dll);
}
