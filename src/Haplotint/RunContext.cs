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

    /// <summary>For a job of many loops, or nested ones. Without it, each loop starts its own threads.</summary>
    public Crew? Crew { get; init; }

    public CancellationToken Cancellation { get; init; }

    public IProgress<RunProgress>? Progress { get; init; }

    /// <summary>Receives one line for each thing the user should know: a guess made, or input passed over.</summary>
    public IProgress<string>? Warnings { get; init; }

    public void Report(string stage, double fraction) => Progress?.Report(new RunProgress(stage, fraction));

    public void Warn(string message) => Warnings?.Report(message);

    /// <summary>Cuts a count into runs of a size, and gives each run's first index and end to a job.</summary>
    public void ForRuns(int count, int size, Action<int, int> job) =>
        For((count + size - 1) / size, run => job(run * size, Math.Min(count, (run + 1) * size)));

    /// <summary>The same, with each run's result, in order.</summary>
    public T[] MapRuns<T>(int count, int size, Func<int, int, T> job)
    {
        var results = new T[(count + size - 1) / size];
        ForRuns(count, size, (from, end) => results[from / size] = job(from, end));
        return results;
    }

    /// <summary>The results of independent jobs, in order.</summary>
    public T[] Map<T>(int count, Func<int, T> job)
    {
        var results = new T[count];
        For(count, i => results[i] = job(i));
        return results;
    }

    /// <summary>The results of two independent jobs.</summary>
    public (TFirst, TSecond) Both<TFirst, TSecond>(Func<TFirst> first, Func<TSecond> second)
    {
        (TFirst First, TSecond Second) results = default;
        For(2, i =>
        {
            if (i == 0)
                results.First = first();
            else
                results.Second = second();
        });
        return results;
    }

    /// <summary>Runs independent jobs, handed out in order. A job's exception arrives unwrapped.</summary>
    public void For(int count, Action<int> job)
    {
        if (Threads == 1 || count <= 1)
        {
            for (int i = 0; i < count; i++)
            {
                Cancellation.ThrowIfCancellationRequested();
                job(i);
            }

            return;
        }

        using var own = Crew is null ? new Crew(Threads) : null;
        (Crew ?? own)!.For(count, job, Cancellation);
    }
}
