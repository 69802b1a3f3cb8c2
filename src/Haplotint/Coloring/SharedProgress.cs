namespace Haplotint.Coloring;

/// <summary>Joins the progress of jobs that run side by side into one rising fraction.</summary>
internal sealed class SharedProgress(RunContext context, string stage, double totalWork)
{
    private readonly Lock gate = new();
    private double done;

    /// <summary>The context for a job that is this much of the work.</summary>
    public RunContext Part(double work) =>
        context.Progress is null ? context : context with { Progress = new Job(this, work) };

    private void Advance(double work)
    {
        lock (gate)
            context.Report(stage, Math.Min(1, (done += work) / totalWork));
    }

    private sealed class Job(SharedProgress whole, double work) : IProgress<RunProgress>
    {
        private double reached;

        public void Report(RunProgress value)
        {
            whole.Advance(work * (value.Fraction - reached));
            reached = value.Fraction;
        }
    }
}
