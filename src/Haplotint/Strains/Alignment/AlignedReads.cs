using System.Collections.Concurrent;
using System.Numerics.Tensors;

namespace Haplotint.Strains;

/// <summary>Every read of a segment, aligned to the draft of the strain that its fragment is assigned to.</summary>
internal sealed class AlignedReads(ReadStore store, RunContext context)
{
    private readonly Batch?[] batches = new Batch?[store.BatchCount];
    private readonly ConcurrentBag<Workspace> idle = [];

    // A number for each draft, which a read keeps along with its alignment to it; 0 for none.
    private int[] versions = [];
    private int lastVersion;

    public delegate void ReadJob(in AlignedRead read);

    /// <summary>The job for each read of a batch, in order, and what to do after the last.</summary>
    public delegate (ReadJob Each, Action? End) JobForBatch(int batch);

    public ReadStore Store => store;

    public IReadOnlyList<Draft> Drafts { get; private set; } = [];

    /// <summary>Each fragment's index into <see cref="Drafts"/>.</summary>
    public byte[] StrainOf { get; private set; } = [];

    /// <summary>
    /// Aligns the wanted reads to their strain's draft, unless they already are, and shows them to a job.
    /// </summary>
    public void Realign(
        IReadOnlyList<Draft> drafts, byte[] strainOf, Func<ReadHeader, int, bool> isWanted, JobForBatch jobFor)
    {
        var known = Drafts.Zip(versions).DistinctBy(pair => pair.First).ToDictionary();
        (Drafts, StrainOf) = (drafts, strainOf);
        versions = [.. drafts.Select(draft => known.TryGetValue(draft, out int version) ? version : ++lastVersion)];
        store.ForEachBatch(context, (b, reads) =>
        {
            var work = idle.TryTake(out var spare) ? spare : new Workspace();
            var (entries, oldGaps) = batches[b] ?? new Batch(new Entry[store.ReadsIn(b)], []);
            var (job, end) = jobFor(b);
            work.Gaps.Clear();
            for (int oldFirst = 0; reads.Next();)
            {
                int strain = strainOf[reads.Fragment];
                var (placement, oldEnd, version) = entries[reads.Index];
                ReadOnlySpan<Gap> gaps = oldGaps.AsSpan(oldFirst..oldEnd);
                if (version != versions[strain] && isWanted(reads.Header, strain))
                {
                    (placement, version) = (work.Align(reads, drafts[strain]), versions[strain]);
                    gaps = work.Aligner.Gaps;
                }
                if (version == versions[strain])
                {
                    work.Gaps.AddRange(gaps);
                    job(new AlignedRead(reads, strain, placement, gaps));
                }
                else
                {
                    version = 0;
                }
                (entries[reads.Index], oldFirst) = (new Entry(placement, work.Gaps.Count, version), oldEnd);
            }
            // The old array serves where it can, since a pass would otherwise leave all of them as garbage.
            var kept = oldGaps.Length >= work.Gaps.Count ? oldGaps : new Gap[work.Gaps.Count + work.Gaps.Count / 16];
            work.Gaps.CopyTo(kept);
            batches[b] = new Batch(entries, kept);
            idle.Add(work);
            end?.Invoke();
        });
    }

    /// <summary>Shows the aligned reads of each batch to a job made for that batch.</summary>
    public void ForEach(JobForBatch jobFor) => store.ForEachBatch(context, (b, reads) =>
    {
        var ((each, end), (entries, gaps)) = (jobFor(b), batches[b]!);
        for (int first = 0; reads.Next(); first = entries[reads.Index].GapsEnd)
        {
            var (placement, last, version) = entries[reads.Index];
            if (version != 0)
                each(new AlignedRead(reads, StrainOf[reads.Fragment], placement, gaps.AsSpan(first..last)));
        }
        end?.Invoke();
    });

    /// <summary>Shows every read to a job, on any thread.</summary>
    public void ForEach(ReadJob job) => ForEach(_ => (job, null));

    private readonly record struct Entry(Placement Placement, int GapsEnd, int Version);

    private sealed record Batch(Entry[] Entries, Gap[] Gaps);

    private sealed class Workspace
    {
        private byte[] bases = [];

        public ReadAligner Aligner { get; } = new();

        public List<Gap> Gaps { get; } = [];

        public Placement Align(ReadBatch read, Draft draft)
        {
            if (bases.Length < read.Calls.Length)
                bases = new byte[2 * read.Calls.Length];
            TensorPrimitives.BitwiseAnd(read.Calls, (byte)3, bases);
            return Aligner.Align(bases.AsSpan(0, read.Calls.Length), draft, read.Header.Hint + draft.Lead);
        }
    }
}
