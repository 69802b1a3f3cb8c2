using System.Collections.Concurrent;

namespace Haplotint.Strains;

/// <summary>
/// Finds the strains of one segment in rounds. Reads are aligned to their strain's draft and polish it; where they
/// still differ, there are sites; the calls there give better strains, and with them better alignments.
/// </summary>
internal sealed class Reconstruction(
    ReadStore store, Draft reference, (bool Left, bool Right) mayGrow, StrainOptions options, RunContext context)
{
    private const int MostRounds = 6, ThinPolishes = 4, FullPolishes = 1;

    private readonly Thinning thinning = new(store, reference.Length);
    // A feed for each strain. A bag gives a thread back the set that it used before.
    private readonly ConcurrentBag<Pileup.Feed?[]> idleFeeds = [];
    private double[] frequencies = [1];

    public AlignedReads Reads { get; } = new(store, context);

    /// <summary>For each strain, its final draft with its reads.</summary>
    public Pileup[] Pileups { get; private set; } = [];

    /// <summary>The last round's sites; the next three are that round's too.</summary>
    public SitePanel Panel { get; private set; } = null!;

    public QualityScale Scale { get; private set; } = null!;

    public CallMatrix Matrix { get; private set; } = null!;

    public MixtureSearch Search { get; private set; } = null!;

    /// <summary>How many strains the evidence alone gave.</summary>
    public int SupportedCount { get; private set; }

    public void Run(Action<double> report)
    {
        var asOne = new Assignment(store.FragmentCount);
        Pile(Polish([reference], asOne, (read, _) => thinning.Keeps(read, 1), ThinPolishes), asOne, (_, _) => true);
        for (int round = 1; round <= MostRounds; round++)
        {
            report(1 - Math.Pow(0.5, round));
            bool changed = FindStrains(isFirst: round == 1);
            Polish();
            if (round > 1 && !changed)
                break;
        }
        SupportedCount = Search.Mixture.Count;
        if (options.Count is not null || options.MinFrequency > 0)
        {
            Search.Constrain();
            Polish();
        }
    }

    /// <summary>True if there is a new strain, whose reads are then yet to be aligned to it.</summary>
    /// <param name="isFirst">Reads are then aligned to a consensus of them all, badly so near their gaps.</param>
    private bool FindStrains(bool isFirst)
    {
        // Released first, since the calls are the largest thing held.
        long released = isFirst ? 0 : Matrix.Bytes;
        (Matrix, Search) = (null!, null!);
        Garbage.CollectIfMuch(released);
        Panel = new SitePanel(Pileups, Array.IndexOf(frequencies, frequencies.Max()), isFirst, context);
        Scale = new QualityScale(Reads, Panel);
        Matrix = new CallMatrix(Reads, Panel, Scale, context);
        Member[] before =
            [.. Panel.Views.Select((view, s) => new Member([.. view.Alleles], s) { Frequency = frequencies[s] })];
        Search = new MixtureSearch(Matrix, new Mixture(Panel.Sites.Length, before), store.Keys, options, context);
        if (isFirst)
            Search.Grow();
        else
            Search.Refine();
        return Search.Mixture.Members.Except(before).Any();
    }

    /// <summary>Polishes with few reads while the drafts change much, then with all.</summary>
    private void Polish()
    {
        var (members, assignment) = (Search.Mixture.Members, Search.Assignment);
        Draft[] drafts = [.. members.Select(member => Panel.Views[member.Origin].Spell(member.Alleles))];
        frequencies = [.. members.Select(member => member.Frequency)];
        if (!drafts.All(Reads.Drafts.Contains))
            drafts = Polish(drafts, assignment, (read, strain) => thinning.Keeps(read, frequencies[strain]),
                ThinPolishes);
        drafts = Polish(drafts, assignment, (_, _) => true, FullPolishes);
        if (!drafts.SequenceEqual(Reads.Drafts))
            Pile(drafts, assignment, (_, _) => true);
    }

    private Draft[] Polish(Draft[] drafts, Assignment assignment, Func<ReadHeader, int, bool> isWanted, int turns)
    {
        for (int turn = 0; turn < turns && (turn == 0 || !drafts.SequenceEqual(Reads.Drafts)); turn++)
        {
            Pile(drafts, assignment, isWanted);
            drafts = new Polisher(Reads, mayGrow.Left, mayGrow.Right, context).Polish(Pileups);
        }
        return drafts;
    }

    private void Pile(Draft[] drafts, Assignment assignment, Func<ReadHeader, int, bool> isWanted)
    {
        Garbage.CollectIfMuch();
        Pileups = [.. drafts.Select((draft, s) => new Pileup(draft, Pileups.ElementAtOrDefault(s)))];
        Reads.Realign(drafts, assignment.StrainOf, isWanted, _ =>
        {
            var feeds = idleFeeds.TryTake(out var idle) ? idle : new Pileup.Feed?[Limits.Colors];
            return (Add, () => idleFeeds.Add(feeds));

            void Add(in AlignedRead read) => (feeds[read.Strain] ??= new Pileup.Feed())
                .Add(Pileups[read.Strain], read, store.GoodFrom[read.Header.Kind], assignment.IsSure[read.Fragment]);
        });

        var used = idleFeeds.ToArray();
        context.For(Pileups.Length, s =>
        {
            foreach (var feeds in used)
                feeds[s]?.Flush(Pileups[s]);
            Pileups[s].Seal();
        });
    }
}
