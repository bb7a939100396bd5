//! The page's server. Each request carries its whole session, so any number of tabs share one
//! stepper. The stepper stays on the calling thread; the sockets have another, which can report
//! progress and cancel while it is busy.

use std::net::{Ipv4Addr, TcpListener};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};

use axum::extract::{DefaultBodyLimit, Request, State};
use axum::http::{HeaderValue, StatusCode, header};
use axum::middleware::{self, Next};
use axum::response::{Html, IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Json, Router};
use serde::Deserialize;
use serde_json::json;
use tokio::sync::oneshot;

use super::command::Reply;
use super::stepper::{Files, Session, Stepper};
use super::{Answer, Problem, page};
use crate::eval::Interrupt;
use crate::search::Counts;
use crate::trace::Format;

#[derive(Default, Deserialize)]
#[serde(default)]
struct Order {
    /// With none, the session that the server was started with.
    session: Option<Session>,
    /// A line as typed in `tlars repl`.
    command: String,
    /// The text of a saved behaviour to open.
    load: Option<String>,
    /// A file to give back, in place of a frame.
    download: Option<Download>,
    /// Whether to send the graph of states; by default, if there is no message to draw.
    graph: Option<bool>,
    /// The revision of the spec that the page has.
    revision: u64,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Download {
    Behaviour,
    Page,
}

struct Shared {
    port: u16,
    orders: mpsc::Sender<(Order, oneshot::Sender<serde_json::Value>)>,
    interrupt: Arc<Interrupt>,
    status: Mutex<Status>,
}

#[derive(Default)]
struct Status {
    files: Arc<Files>,
    revision: u64,
    search: Option<Counts>,
}

const MAX_REQUEST: usize = 32 << 20;

/// Serves until the process is ended. `listening` gets the page's address.
pub fn serve(mut stepper: Stepper, port: u16, listening: impl FnOnce(&str)) -> Answer<()> {
    let failed =
        |why: std::io::Error| Problem::system(format!("cannot listen on port {port}: {why}"));
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).map_err(failed)?;
    listener.set_nonblocking(true).map_err(failed)?;
    let port = listener.local_addr().map_err(failed)?.port();
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()
        .map_err(failed)?;
    let listener = runtime
        .block_on(async { tokio::net::TcpListener::from_std(listener) })
        .map_err(failed)?;

    let (orders, inbox) = mpsc::channel();
    let interrupt = stepper.spec.setup.interrupt.clone();
    let shared = Arc::new(Shared { port, orders, interrupt, status: Mutex::default() });
    let routes = Router::new()
        .route("/", get(async || Html(page::html(None))))
        .route("/api/run", post(run))
        .route("/api/status", get(status))
        .route(
            "/api/cancel",
            post(async |State(shared): State<Arc<Shared>>| shared.interrupt.cancel()),
        )
        .layer(DefaultBodyLimit::max(MAX_REQUEST))
        .layer(middleware::from_fn_with_state(shared.clone(), admit))
        .with_state(shared.clone());

    std::thread::spawn(move || runtime.block_on(axum::serve(listener, routes).into_future()));
    listening(&format!("http://127.0.0.1:{port}/"));

    let first = stepper.session.clone();
    let mut unloadable = None;
    stepper.remarks.retain(|remark| !stepper.spec.remarks.contains(remark));
    for (order, answer) in inbox {
        shared.interrupt.resume();
        match stepper.refresh() {
            Ok(false) => {}
            outcome => unloadable = outcome.err(),
        }

        let mut json = fulfil(&mut stepper, order, &first, &shared);
        json["unloadable"] = unloadable.as_ref().map_or(json!([]), page::problem);
        *shared.status() = Status {
            files: stepper.files.clone(),
            revision: stepper.revision,
            search: None,
        };

        // A page that has been closed needs no answer.
        let _ = answer.send(json);
    }
    Ok(())
}

fn fulfil(
    stepper: &mut Stepper,
    order: Order,
    first: &Session,
    shared: &Shared,
) -> serde_json::Value {
    let opening = first
        .lesson
        .as_ref()
        .filter(|_| order.session.is_none() && order.command.is_empty());
    let command = opening.map_or(order.command, |name| format!(":lesson {name}"));
    let session = order.session.unwrap_or_else(|| first.clone());
    let lesson = session.lesson.clone();
    let restored = if session == stepper.session {
        Ok(())
    } else {
        stepper.restore(session)
    };
    let outcome = restored.and_then(|()| match (&order.download, &order.load) {
        (Some(Download::Behaviour), _) => Ok(Reply {
            text: stepper.trace_text(Format::Behaviour),
            ..Reply::default()
        }),
        (Some(Download::Page), _) => {
            Ok(Reply { text: page::recorded(stepper)?, ..Reply::default() })
        }
        (_, Some(text)) => stepper.open_trace_text(text, "that file").map(|()| Reply::default()),
        _ if command.trim().is_empty() => Ok(Reply::default()),
        _ => stepper.run(&command, &mut |counts| shared.status().search = Some(counts)),
    });

    shared.interrupt.resume();
    let is_news = order.revision != stepper.revision || lesson != stepper.session.lesson;
    stepper.frame(outcome, order.graph, is_news)
}

impl Shared {
    fn status(&self) -> MutexGuard<'_, Status> {
        self.status.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

async fn run(
    State(shared): State<Arc<Shared>>,
    Json(order): Json<Order>,
) -> Result<Response, StatusCode> {
    let (answer, answered) = oneshot::channel();
    shared
        .orders
        .send((order, answer))
        .map_err(|_| StatusCode::SERVICE_UNAVAILABLE)?;
    Ok(Json(answered.await.map_err(|_| StatusCode::SERVICE_UNAVAILABLE)?).into_response())
}

async fn status(State(shared): State<Arc<Shared>>) -> Json<serde_json::Value> {
    let status = shared.status();
    let search = status
        .search
        .map(|counts| json!({ "distinct": counts.distinct, "depth": counts.depth }));
    Json(
        json!({ "revision": status.revision, "changed": status.files.have_changed(), "search": search }),
    )
}

/// Refuses what another site could make a browser send: by a name that it points at loopback, or
/// from its own page.
async fn admit(State(shared): State<Arc<Shared>>, request: Request, next: Next) -> Response {
    let is_ours = |authority: &str| {
        let (host, port) = authority.rsplit_once(':').unwrap_or((authority, "80"));
        ["127.0.0.1", "localhost"].contains(&host) && port == shared.port.to_string()
    };
    let [host, origin] = [header::HOST, header::ORIGIN]
        .map(|name| request.headers().get(name).map(|value| value.to_str().unwrap_or("")));
    if !host.is_some_and(is_ours)
        || !origin.is_none_or(|origin| origin.strip_prefix("http://").is_some_and(is_ours))
    {
        return (StatusCode::FORBIDDEN, "This server answers only its own page.\n").into_response();
    }

    let mut response = next.run(request).await;
    let protections = [
        (header::CACHE_CONTROL, "no-store"),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::X_FRAME_OPTIONS, "DENY"),
    ];
    response
        .headers_mut()
        .extend(protections.map(|(name, value)| (name, HeaderValue::from_static(value))));
    response
}
