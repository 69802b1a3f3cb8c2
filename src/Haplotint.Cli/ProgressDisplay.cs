using System.Diagnostics;

namespace Haplotint.Cli;

/// <summary>
/// Shows how far a run has come, from a thread of its own: a bar in a terminal, a line now and then in a log.
/// </summary>
internal sealed class ProgressDisplay : IProgress<RunProgress>, IDisposable
{
    private static readonly TimeSpan BeforeBar = TimeSpan.FromSeconds(1),
        BetweenFrames = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan BetweenLines = TimeSpan.FromSeconds(30), LongestClosing = TimeSpan.FromSeconds(2);
    private static ProgressDisplay? current;

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly object gate = new();
    private readonly Thread thread;
    private readonly TimeLeft timeLeft = new();
    private readonly List<string> waitingLines = [];
    private RunProgress latest = new("reading", 0);
    private bool showsBar;
    private bool closed;

    public ProgressDisplay()
    {
        current = this;
        thread = new Thread(Run) { IsBackground = true };
        thread.Start();
    }

    /// <summary>
    /// For a signal handler that is about to end the process: takes the bar away and restores the cursor.
    /// </summary>
    public static void CloseCurrent() => current?.Dispose();

    public void Report(RunProgress value)
    {
        lock (gate)
        {
            latest = value;
            timeLeft.Note(value, clock.Elapsed);
        }
    }

    /// <summary>False if no bar is in the way, and the caller is to print the line itself.</summary>
    public bool TryPrintAbove(string line)
    {
        lock (gate)
        {
            if (showsBar)
                waitingLines.Add(line);
            return showsBar;
        }
    }

    public void Dispose()
    {
        lock (gate)
        {
            closed = true;
            Monitor.PulseAll(gate);
        }
        thread.Join(LongestClosing);
    }

    private void Run()
    {
        if (!Wait(BeforeBar))
            return;
        try
        {
            if (ProgressBar.SuitsTerminal())
                ShowBar();
            while (Wait(BetweenLines))
                Console.Error.WriteLine(Snapshot().ToString());
        }
        catch (IOException)
        {
            // A terminal that has gone, or a full log, is no reason to lose the run.
            lock (gate)
                showsBar = false;
        }
    }

    private void ShowBar()
    {
        var bar = new ProgressBar();
        lock (gate)
            showsBar = true;
        while (showsBar)
        {
            bar.Show(Frames());
            lock (gate)
            {
                waitingLines.ForEach(Console.Error.WriteLine);
                waitingLines.Clear();
                showsBar = !closed;
            }
        }
    }

    /// <summary>Ends when the run does, or when there is a line to print.</summary>
    private IEnumerable<ProgressFrame> Frames()
    {
        do
            yield return Snapshot();
        while (Wait(BetweenFrames) && waitingLines.Count == 0);
    }

    private ProgressFrame Snapshot()
    {
        lock (gate)
            return new ProgressFrame(Terminal.Printable(latest.Stage), latest.Fraction, timeLeft.At(clock.Elapsed));
    }

    /// <summary>False once the display is closed.</summary>
    private bool Wait(TimeSpan time)
    {
        lock (gate)
            return !closed && !Monitor.Wait(gate, time) && !closed;
    }
}
