using System.Runtime.ExceptionServices;

namespace Haplotint;

/// <summary>How far a run has come.</summary>
/// <param name="Stage">What is being done, in a few words.</param>
/// <param name="Fraction">The share of this stage that is done, from 0 to 1.</param>
public readonly record struct RunProgress(string Stage, double Fraction);

/// <summary>What every long job is given: its threads, a way to be stopped, and a way to speak to the user.</summary>
internal sealed record RunContext
{
    public static RunContext Serial { get; } = new() { Threads = 1 };

    public int Threads { get; init; } = Environment.ProcessorCount;

    public CancellationToken Cancellation { get; init; }

    public IProgress<RunProgress>? Progress { get; init; }

    /// <summary>Receives one line for each thing the user should know: a guess made, or input passed over.</summary>
    public IProgress<string>? Warnings { get; init; }

    public void Report(string stage, double fraction) => Progress?.Report(new RunProgress(stage, fraction));

    public void Warn(string message) => Warnings?.Report(message);

    /// <summary>Cuts a count into runs of a size, and gives each run's first index and end to a job.</summary>
    public void ForRuns(int count, int size, Action<int, int> job) =>
        For((count + size - 1) / size, run => job(run * size, Math.Min(count, (run + 1) * size)));

    /// <summary>Runs independent jobs, handed out in order. A job's exception arrives unwrapped.</summary>
    public void For(int count, Action<int> job)
    {
        int next = -1;
        ExceptionDispatchInfo? failure = null;

        void Work()
        {
            try
            {
                for (int i; Volatile.Read(ref failure) is null && (i = Interlocked.Increment(ref next)) < count;)
                {
                    Cancellation.ThrowIfCancellationRequested();
                    job(i);
                }
            }
            catch (Exception e)
            {
                Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(e), null);
            }
        }

        // Plain threads, because the pool's idle workers spin, which short runs pay for in CPU time.
        var others = new Thread[Math.Max(0, Math.Min(Threads, count) - 1)];
        for (int t = 0; t < others.Length; t++)
            (others[t] = new Thread(Work) { IsBackground = true }).Start();
        Work();
        foreach (var thread in others)
            thread.Join();
        failure?.Throw();
    }
}
