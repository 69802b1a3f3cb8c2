using System.CommandLine;
using System.Runtime.InteropServices;
using Haplotint.Formats;

namespace Haplotint.Cli;

/// <summary>Runs one command, and turns each way it can end into one line and an exit code.</summary>
internal static class Host
{
    private const int Done = 0, Failed = 1, WrongUsage = 2, Interrupted = 130;

    /// <summary>SIGXFSZ, on Linux and on macOS.</summary>
    private const PosixSignal FileTooLarge = (PosixSignal)25;

    public static int Run(RootCommand commands, string[] args)
    {
        Help.Install(commands);
        // A path may begin with @, which would otherwise name a file of further arguments.
        var parsed = commands.Parse(
            args.Length == 0 ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Errors.Count > 0)
        {
            string command = parsed.CommandResult.Command is RootCommand ? "" : $"{parsed.CommandResult.Command.Name} ";
            return Fail($"{parsed.Errors[0].Message} See 'haplotint {command}--help'.", WrongUsage);
        }

        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
        using var hangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, Stop);
        // With this signal caught, a write past `ulimit -f` fails as one to a full disk does.
        using var tooLarge = PosixSignalRegistration.Create(FileTooLarge, signal => signal.Cancel = true);
        try
        {
            return parsed.Invoke(new InvocationConfiguration
            {
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = null,
            });
        }
        catch (OutputClosedException)
        {
            return Done;
        }
        catch (OperationCanceledException)
        {
            return Interrupted;
        }
        catch (UsageException e)
        {
            return Fail(e.Message, WrongUsage);
        }
        catch (Exception e)
        {
            return Fail(Describe(e), Failed);
        }
    }

    private static string Describe(Exception failure) => failure switch
    {
        HaplotintException or IOException or UnauthorizedAccessException => failure.Message,
        OutOfMemoryException or { InnerException: OutOfMemoryException } =>
            "out of memory. Allow more, or use fewer --threads or a smaller --region.",
        _ => $"a fault in Haplotint, not in your files ({failure.GetType().Name}: {failure.Message}). "
            + "Please report it.",
    };

    private static int Fail(string message, int code)
    {
        Console.Error.WriteLine($"error: {Terminal.Printable(message)}");
        return code;
    }

    /// <summary>Ends the process at once: a thread may be waiting on a pipe, where no token reaches it.</summary>
    private static void Stop(PosixSignalContext signal)
    {
        signal.Cancel = true;
        OutputSet.AbandonAll();
        ProgressDisplay.CloseCurrent();
        Environment.Exit(Fail("interrupted.", Interrupted));
    }
}

/// <summary>Options that do not go together.</summary>
internal sealed class UsageException(string message) : Exception(message);
