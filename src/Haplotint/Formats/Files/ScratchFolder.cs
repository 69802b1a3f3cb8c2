namespace Haplotint.Formats;

/// <summary>
/// A private folder for what does not fit in memory. It is made on first use, and removed with its files.
/// </summary>
/// <param name="parent">Where to make it; by default the system's temporary folder.</param>
internal sealed class ScratchFolder(string? parent) : IDisposable
{
    private static readonly Lock Gate = new();
    private static readonly HashSet<ScratchFolder> InUse = [];
    private static bool abandoned;

    private readonly string parent = Path.GetFullPath(string.IsNullOrEmpty(parent) ? Path.GetTempPath() : parent);
    private string? folder;
    private int fileCount;

    /// <summary>What an error calls the files here.</summary>
    public string Name => $"temporary files in {parent} (see --temp-dir)";

    /// <summary>Removes every such folder, because the process is about to end.</summary>
    public static void AbandonAll()
    {
        lock (Gate)
        {
            abandoned = true;
            foreach (var scratch in InUse.ToList())
                scratch.Dispose();
        }
    }

    /// <summary>Makes a new file and lets <paramref name="write"/> fill it. Gives its path.</summary>
    public string Write(Action<FileStream> write) => Guarded(() =>
    {
        using var file = Create();
        write(file);
        return file.Name;
    });

    /// <summary>Copies what is left of a stream into a new file. Gives its path.</summary>
    public string Copy(Stream source, string sourcePath, CancellationToken cancellation) => Write(file =>
    {
        byte[] buffer = new byte[1 << 16];
        for (int count; (count = TextInput.Read(source, buffer, sourcePath)) > 0;)
        {
            cancellation.ThrowIfCancellationRequested();
            file.Write(buffer, 0, count);
        }
    });

    /// <summary>Copies a pipe that should hold <paramref name="format"/> into a new file. Gives its path.</summary>
    public string CopyPipe(string path, string format, CancellationToken cancellation)
    {
        using var pipe = TextInput.Peek(path);
        // A device of zeros never ends, and would fill the disk.
        return pipe.Head is [0, 0, ..]
            ? throw new HaplotintException($"{FileSystem.InputName(path)} is not {format}. Check what is piped in.")
            : Copy(pipe, path, cancellation);
    }

    public FileStream Create() => Guarded(() =>
    {
        lock (Gate)
            return new FileStream(NewPath(), FileMode.CreateNew, FileAccess.Write, FileShare.ReadWrite);
    });

    /// <summary>A path here that is not yet taken.</summary>
    public string NewPath()
    {
        lock (Gate)
        {
            if (abandoned)
                throw new OperationCanceledException();
            folder ??= Guarded(MakeFolder);
            InUse.Add(this);
            return Path.Join(folder, $"part{fileCount++}");
        }
    }

    /// <summary>Runs an action on files here, and reports its failure as that of this folder.</summary>
    public T Guarded<T>(Func<T> action)
    {
        try
        {
            return action();
        }
        catch (Exception e) when (OutputFile.IsFault(e))
        {
            throw OutputFile.Fault(Name, e);
        }
    }

    public void Dispose()
    {
        lock (Gate)
        {
            FileSystem.TryRemove(folder, path => Directory.Delete(path, recursive: true));
            InUse.Remove(this);
        }
    }

    private string MakeFolder()
    {
        const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;
        string path = Path.Join(parent, $"haplotint-{Path.GetRandomFileName()}");
        return (OperatingSystem.IsWindows()
            ? Directory.CreateDirectory(path)
            : Directory.CreateDirectory(path, OwnerOnly)).FullName;
    }
}
