fn main() -> std::process::ExitCode {
    nue112::run()
}
