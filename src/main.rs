fn main() -> std::process::ExitCode {
    formulary::run()
}
