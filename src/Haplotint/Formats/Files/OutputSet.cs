namespace Haplotint.Formats;

/// <summary>
/// The outputs of one run. Each is written beside its place, and all take their places at <see cref="Commit"/>.
/// Add them before the work starts, so that a bad path is refused at once. Disposing removes what is not committed.
/// </summary>
/// <param name="inputs">The run's input files, which no output may replace. Nulls are passed over.</param>
internal sealed class OutputSet(params IEnumerable<string?> inputs) : IDisposable
{
    private static readonly Lock Gate = new();
    private static readonly HashSet<OutputSet> Unfinished = [];
    private static bool abandoned;

    private readonly string[] inputs = [.. inputs.OfType<string>().Where(path => path.Length > 0)];
    private readonly List<OutputFile> files = [];
    private readonly List<string> newFolders = [];
    private readonly List<string> outdated = [];

    /// <summary>The paths of the files that have taken their places.</summary>
    public IReadOnlyList<string> Committed { get; private set; } = [];

    /// <summary>
    /// For a signal handler that is about to end the process: removes all drafts and temporary files.
    /// </summary>
    public static void AbandonAll()
    {
        lock (Gate)
        {
            abandoned = true;
            foreach (var set in Unfinished)
                set.RemoveDrafts();
        }
        ScratchFolder.AbandonAll();
    }

    /// <summary>Starts a file. <c>-</c> is standard output; pipes and devices are written directly.</summary>
    public OutputFile Add(string path)
    {
        try
        {
            Check(path);
            // Opening a pipe waits for its reader, and must not hold up a signal handler meanwhile.
            var file = FileSystem.IsStream(path) ? new OutputFile(path) : null;
            lock (Gate)
            {
                Enlist();
                files.Add(file ??= new OutputFile(path));
                return file;
            }
        }
        catch (Exception e) when (FileSystem.IsFault(e))
        {
            throw OutputFile.Fault(path, e);
        }
    }

    /// <summary>Starts a file in a folder of results, which is made if need be.</summary>
    public OutputFile Add(string folder, string name)
    {
        if (folder is "" or FileSystem.Standard || File.Exists(folder))
            throw new HaplotintException($"\"{folder}\" is not a folder, and the results are several files. Name one.");
        try
        {
            lock (Gate)
            {
                Enlist();
                string? missing = Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder));
                for (; missing is not null && !Path.Exists(missing); missing = Path.GetDirectoryName(missing))
                    newFolders.Add(missing);
                Directory.CreateDirectory(folder);
            }
        }
        catch (Exception e) when (FileSystem.IsFault(e))
        {
            throw OutputFile.Fault(folder, e);
        }
        return Add(Path.Join(folder, name));
    }

    /// <summary>Names a file that the new outputs outdate, such as an old index.</summary>
    public void RemoveOnCommit(string path) => outdated.Add(path);

    /// <summary>Takes back a file that could not be made after all.</summary>
    public void Withdraw(OutputFile file)
    {
        lock (Gate)
        {
            files.Remove(file);
            file.Release();
            FileSystem.TryRemove(file.Draft, File.Delete);
        }
    }

    public void Commit()
    {
        foreach (var file in files)
            file.Finish();
        lock (Gate)
        {
            Enlist();
            foreach (string path in outdated)
                FileSystem.TryRemove(path, File.Delete);
            foreach (var file in files)
                PutInPlace(file);
            Committed = [.. files.Select(file => file.Path)];
            files.Clear();
            newFolders.Clear();
        }
    }

    public void Dispose()
    {
        lock (Gate)
        {
            files.ForEach(file => file.Release());
            RemoveDrafts();
            Unfinished.Remove(this);
        }
    }

    private static void PutInPlace(OutputFile file)
    {
        try
        {
            file.Release();
            if (file is { Draft: { } draft, Target: { } target })
                File.Move(draft, target, overwrite: true);
        }
        catch (Exception e) when (FileSystem.IsFault(e))
        {
            throw OutputFile.Fault(file.Path, e);
        }
    }

    private void Check(string path)
    {
        if (path.Length == 0)
            throw new HaplotintException("the name of an output file is empty. Is a shell variable unset?");
        if (path != FileSystem.Standard && (Directory.Exists(path) || Path.EndsInDirectorySeparator(path)))
            throw new HaplotintException($"{path} is a folder. Name a file to write.");
        bool isStream = FileSystem.IsStream(path);
        if (!isStream
            && inputs.Any(input => FileSystem.AreSame(input == FileSystem.Standard ? "/dev/stdin" : input, path)))
            throw new HaplotintException($"{path} is both an input and an output. Write to another file.");
        if (path != "/dev/null" && files.Any(file => FileSystem.AreSame(file.Path, path)))
            throw new HaplotintException($"two outputs are both named {path}. Give each its own file.");
    }

    private void Enlist()
    {
        if (abandoned)
            throw new OperationCanceledException();
        Unfinished.Add(this);
    }

    private void RemoveDrafts()
    {
        foreach (var file in files)
            FileSystem.TryRemove(file.Draft, File.Delete);
        foreach (string folder in newFolders)
            FileSystem.TryRemove(folder, Directory.Delete);
    }
}
