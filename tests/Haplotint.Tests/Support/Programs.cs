using System.Diagnostics;

namespace Haplotint.Tests;

/// <summary>Runs the native command, and the programs that check its results, as a user would.</summary>
internal static class Programs
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(10);

    private static readonly Lazy<string> Built = new(() =>
    {
        Run(Path.Combine(Shared.Repository, "scripts", "build")).Succeeded();
        return Path.Combine(Shared.Repository, "artifacts", "native", "haplotint");
    });

    /// <summary>The path of the native command, which is built first if the source is newer.</summary>
    public static string NativePath => Built.Value;

    public static Outcome Native(params string[] arguments) => Run(NativePath, arguments);

    public static Outcome Run(string program, params string[] arguments) => Wait(Start(program, arguments));

    /// <summary>
    /// Runs a bash script in a folder, with the native command on PATH. It stops at the first failure.
    /// </summary>
    public static Outcome Shell(string folder, string script)
    {
        var start = Prepare("bash", ["-euo", "pipefail", "-c", script]);
        start.WorkingDirectory = folder;
        start.Environment["PATH"] = $"{Path.GetDirectoryName(NativePath)}:{start.Environment["PATH"]}";
        return Wait(Process.Start(start));
    }

    /// <summary>Starts a program that the test will feed or signal, and then hand to <see cref="Wait"/>.</summary>
    public static Process Start(string program, params string[] arguments) =>
        Process.Start(Prepare(program, arguments));

    public static Outcome Wait(Process process)
    {
        using (process)
        {
            var output = process.StandardOutput.ReadToEndAsync();
            var errors = process.StandardError.ReadToEndAsync();
            process.StandardInput.Close();
            if (!process.WaitForExit(Patience))
            {
                process.Kill(entireProcessTree: true);
                Assert.Fail($"{process.StartInfo.FileName} did not end.");
            }
            return new Outcome(process.ExitCode, output.Result, errors.Result);
        }
    }

    private static ProcessStartInfo Prepare(string program, string[] arguments) => new(program, arguments)
    {
        RedirectStandardInput = true,
        RedirectStandardOutput = true,
        RedirectStandardError = true,
    };
}

internal sealed record Outcome(int ExitCode, string Output, string Errors)
{
    public string[] Lines => Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);

    public Outcome Succeeded()
    {
        Assert.True(ExitCode == 0, $"Exit code {ExitCode}: {Errors}");
        return this;
    }

    /// <summary>Asserts the exit code and that the last line is the only error, and returns that line.</summary>
    public string Refused(int exitCode = 1)
    {
        Assert.True(ExitCode == exitCode, $"Exit code {ExitCode}: {Errors}");
        var lines = Errors.TrimEnd('\n').Split('\n')
            .SkipWhile(line => line.StartsWith("warning: ", StringComparison.Ordinal));
        string error = Assert.Single(lines);
        Assert.StartsWith("error: ", error);
        return error;
    }
}
