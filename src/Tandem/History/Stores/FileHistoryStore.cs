using System.Collections.Concurrent;
using Tandem.Bounds;
using Tandem.Sessions;
using Tandem.Storage;

namespace Tandem.History;

/// <summary>
/// History in memory, with a copy in files that the next process starts from. A message is on the disk before anyone can
/// read it, so no position is ever used twice. Messages that arrive during a write share the next.
/// </summary>
internal sealed partial class FileHistoryStore : IHistoryStore, IDisposable
{
    private readonly ConcurrentDictionary<string, Saved> saved = new();
    private readonly TopicTurns<Pending> turns;
    private readonly StorageFolder root;
    private readonly string folder;
    private readonly TopicLogs logs;
    private readonly ILogger logger;

    public FileHistoryStore(StorageFolder root, Budgets budgets, FollowedTopics followed, TimeProvider time, ILogger<FileHistoryStore> logger)
    {
        (this.root, this.logger, folder) = (root, logger, Path.Combine(root.Path, "history"));
        turns = new(TakeTurn);
        logs = new(budgets, followed, time, shrunk: TidyLater);
        foreach (var file in Directory.Exists(folder) ? new DirectoryInfo(folder).GetFiles().OrderBy(file => file.LastWriteTimeUtc).ToList() : [])
        {
            if (file.Extension == AtomicFile.DraftSuffix)
            {
                file.Delete();
            }
            else if (file.Extension == HistoryFile.Suffix)
            {
                Load(file.FullName);
            }
        }

        turns.Start();
    }

    public async ValueTask<Position> AppendAsync(string topic, byte[] message, Retention retention, CancellationToken token)
    {
        using var lease = root.Use();
        var pending = new Pending(message, retention, new(TaskCreationOptions.RunContinuationsAsynchronously));
        turns.Ask(topic, pending);
        return await pending.Stored.Task.ConfigureAwait(false);
    }

    public ValueTask<HistorySlice> ReadAsync(string topic, HistoryRange range, Retention retention, CancellationToken token)
    {
        var slice = logs.Use(topic, retention, log => log.Read(range));
        if (saved.TryGetValue(topic, out var file) && file.Retention != retention)
        {
            turns.Ask(topic);
        }

        return new(slice);
    }

    public void Dispose() => logs.Dispose();

    [LoggerMessage(LogLevel.Error, "The history in {File} is damaged. It goes on from the last whole message, and its readers are told of a gap. A copy is in {Copy}.")]
    private static partial void LogDamaged(ILogger logger, string file, string copy);

    [LoggerMessage(LogLevel.Warning, "Messages that are no longer retained could not be removed from {File}.")]
    private static partial void LogTidyFailed(ILogger logger, Exception exception, string file);

    private string FileOf(string topic) => Path.Combine(folder, Disk.NameOf(topic) + HistoryFile.Suffix);

    private void Load(string file)
    {
        var (header, isDamaged) = HistoryFile.Inspect(file);
        if (isDamaged)
        {
            LogDamaged(logger, file, $"{file}.damaged");
            File.Move(file, file += ".damaged", overwrite: true);
        }

        if (header is not var (topic, start, retention))
        {
            return;
        }

        // The lost messages' positions have been given out, so a damaged history needs another epoch.
        saved[topic] = new(start.Epoch, retention, new FileInfo(file).Length);
        logs.Use(topic, retention, log => log.IsPinned = true, isDamaged ? TopicLog.NewEpoch() : start);
        foreach (var message in HistoryFile.Read(file))
        {
            logs.Use(topic, retention, log => log.Append(message));
        }

        logs.Peek(topic, log => log!.IsPinned = false);
        turns.Ask(topic);
    }

    private void TidyLater(string topic)
    {
        if (saved.ContainsKey(topic))
        {
            turns.Ask(topic);
        }
    }

    private void TakeTurn(string topic, List<Pending> batch)
    {
        try
        {
            if (batch.Count > 0)
            {
                Store(topic, batch);
                return;
            }

            // Messages come with their senders' leases, and tidying needs its own.
            using var lease = root.Use();
            Write(topic, []);
        }
        catch (Exception exception) when (batch.Count > 0)
        {
            batch.ForEach(pending => pending.Stored.TrySetException(exception));
        }
        catch (ObjectDisposedException)
        {
            // The app has stopped, and the next process tidies up.
        }
        catch (Exception exception)
        {
            LogTidyFailed(logger, exception, FileOf(topic));
        }
    }

    private void Store(string topic, List<Pending> batch)
    {
        var retention = batch[^1].Retention;
        var now = logs.Use(topic, retention, log =>
        {
            log.IsPinned = true;
            return log.UsedAt;
        });
        try
        {
            var messages = batch.ConvertAll(pending => new TimedMessage(now, pending.Message));
            Write(topic, messages);
            var positions = logs.Use(topic, retention, log => messages.ConvertAll(log.Append));
            for (var index = 0; index < batch.Count; index++)
            {
                batch[index].Stored.SetResult(positions[index]);
            }
        }
        finally
        {
            logs.Peek(topic, log => log!.IsPinned = false);
        }
    }

    /// <summary>Makes the file hold the topic's log and then the new messages. It is written anew once most of it is no longer retained.</summary>
    private void Write(string topic, List<TimedMessage> adding)
    {
        var (file, known) = (FileOf(topic), saved.GetValueOrDefault(topic));
        var exists = File.Exists(file);
        var (header, retained) = logs.Peek<(HistoryHeader?, TimedMessage[]?)>(topic, log => log is null || log.Head.Offset + adding.Count == 0 ? default : (
            new(topic, log.Head with { Offset = log.Head.Offset - log.Count }, log.Retention),
            exists && known.Epoch == log.Head.Epoch && known.Retention == log.Retention && known.Length <= 2 * log.Bytes ? null : log.ToArray()));
        if (header is null)
        {
            File.Delete(file);
            saved.TryRemove(topic, out _);
        }
        else if (retained is not null || adding.Count > 0)
        {
            // After a write that fails, the file's content is unknown, and the next write replaces it.
            saved[topic] = default;
            Disk.CreatePrivateFolder(folder);
            var length = retained is null ? HistoryFile.Append(file, adding) : HistoryFile.Save(file, header, retained.Concat(adding));
            saved[topic] = new(header.Start.Epoch, header.Retention, length);
        }
    }

    private sealed record Pending(byte[] Message, Retention Retention, TaskCompletionSource<Position> Stored);

    /// <summary>What a topic's file holds.</summary>
    private readonly record struct Saved(string? Epoch, Retention? Retention, long Length);
}
